#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup::drawing {

/// A group code and its value, as the file spelled it.
struct Tag {
  int code = 0;
  std::string value;
  int line = 0;

  /// Throws InputError unless it is a number of a sound size.
  double number() const;
  /// Without blanks around it and in upper case, as DXF compares names and handles.
  std::string name() const;
};

/// The group codes that mean the same in every record.
namespace code {
constexpr int kName = 2;
constexpr int kHandle = 5;
constexpr int kLinetype = 6;
constexpr int kLayer = 8;
constexpr int kVariable = 9;
constexpr int kPoint = 10;
constexpr int kThickness = 39;
constexpr int kColour = 62;
constexpr int kPaperSpace = 67;
constexpr int kFlags = 70;
constexpr int kSubclass = 100;
constexpr int kExtrusion = 210;
constexpr int kOwner = 330;
constexpr int kLineweight = 370;
constexpr int kTrueColour = 420;
constexpr int kFirstExtended = 1000;
}  // namespace code

/// Everything from one group code 0 to the next: an entity, a table entry, an object, or a section's start or end.
struct Record {
  std::string type;
  std::vector<Tag> tags;
  int line = 0;
  bool dropped = false;  ///< Not to be written.

  const Tag* find(int code) const;
  double number(int code, double otherwise = 0) const;
  int integer(int code, int otherwise = 0) const;
  /// Empty if there is no such tag.
  std::string name(int code) const;
  /// From `code`, `code` + 10 and `code` + 20.
  Vec3 point(int code, const Vec3& otherwise = {}) const;

  void add(int code, std::string value) { tags.push_back({code, std::move(value)}); }
  void add(int code, double value);
  void add(int code, const Vec2& point, double z);

  [[noreturn]] void fail(std::string_view cause) const;
};

/// Whether decoded text starts as a DXF does.
bool is_dxf(std::string_view text);

/// Throws InputError, which names the line.
std::vector<Record> parse_records(std::string_view text);

void print_record(const Record& record, std::string& text);

/// The index of the record that opens a section; -1 if there is none.
int find_section(std::span<const Record> records, std::string_view name);

/// The first value of a header variable, such as "$INSUNITS"; null if there is none.
const Tag* find_variable(std::span<const Record> records, std::string_view name);
void set_variable(std::vector<Record>& records, std::string_view name, const Tag& value);

}  // namespace trueup::drawing
