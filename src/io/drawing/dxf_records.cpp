#include "io/drawing/dxf_records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <limits>

#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::drawing {
namespace {

constexpr int kComment = 999;
constexpr int kHighestCode = 1071;

std::string_view stripped(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

[[noreturn]] void fail_at(int line, std::string_view cause) {
  throw InputError(fmt::format("line {}: {}; export it again", line, cause));
}

bool holds_real(int code) {
  return (code >= 10 && code < 60) || (code >= 110 && code < 150) || (code >= 210 && code < 240) ||
         (code >= 1010 && code < 1060);
}

struct Lines {
  std::string_view rest;
  int number = 0;

  std::string_view next() {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    ++number;
    return line;
  }
  /// A value may be blank, but a group code may not.
  std::string_view next_filled() {
    std::string_view line;
    while (line.empty() && !rest.empty()) line = stripped(next());
    return line;
  }
};

/// A number that only a lenient reader takes, such as one with a decimal comma, is spelled as DXF demands.
std::string value_of(int code, std::string_view text) {
  if (!holds_real(code) || text.find_first_not_of("0123456789.+-eE ") == std::string_view::npos)
    return std::string(text);
  const auto number = io::parse_number(stripped(text));
  return number ? fmt::format("{}", *number) : std::string(text);
}

void check_sections(std::span<const Record> records, int last_line) {
  const Record* open = nullptr;
  for (const Record& record : records) {
    if (record.type == "SECTION" && open) record.fail("starts before the last one has ended");
    if (record.type == "SECTION") open = &record;
    if (record.type == "ENDSEC") open = nullptr;
  }
  if (open) fail_at(last_line, fmt::format("ends inside the section {}", io::quote(open->name(code::kName))));
}

}  // namespace

double Tag::number() const {
  const auto number = io::parse_number(stripped(value));
  if (!number || !(std::abs(*number) <= io::kLargestCoordinate)) {
    fail_at(line, fmt::format("expected a number of at most {:g} for group code {}, found {}", io::kLargestCoordinate,
                              code, io::quote(value)));
  }
  return *number;
}

std::string Tag::name() const {
  std::string text(stripped(value));
  for (char& c : text) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return text;
}

const Tag* Record::find(int code) const {
  const auto tag = std::ranges::find(tags, code, &Tag::code);
  return tag == tags.end() ? nullptr : &*tag;
}

double Record::number(int code, double otherwise) const {
  const Tag* tag = find(code);
  return tag ? tag->number() : otherwise;
}

int Record::integer(int code, int otherwise) const {
  constexpr double kMost = std::numeric_limits<int>::max();
  return static_cast<int>(std::clamp(number(code, otherwise), -kMost, kMost));
}

std::string Record::name(int code) const {
  const Tag* tag = find(code);
  return tag ? tag->name() : std::string();
}

Vec3 Record::point(int code, const Vec3& otherwise) const {
  return {number(code, otherwise.x), number(code + 10, otherwise.y), number(code + 20, otherwise.z)};
}

void Record::add(int code, double value) { add(code, fmt::format("{}", value + 0.0)); }

void Record::add(int code, const Vec2& point, double z) {
  add(code, point.x);
  add(code + 10, point.y);
  add(code + 20, z);
}

void Record::fail(std::string_view cause) const { fail_at(line, fmt::format("the {} {}", type, cause)); }

bool is_dxf(std::string_view text) {
  Lines lines{text};
  std::optional<int64_t> code;
  while ((code = io::parse_integer(lines.next_filled())) == kComment) lines.next();
  return code == 0 && io::is_keyword(lines.next_filled(), "section");
}

std::vector<Record> parse_records(std::string_view text) {
  std::vector<Record> records;
  Lines lines{text};
  while (records.empty() || records.back().type != "EOF") {
    const std::string_view word = lines.next_filled();
    const auto code = io::parse_integer(word);
    if (!word.empty() && (!code || *code < 0 || *code > kHighestCode)) {
      fail_at(lines.number, fmt::format("expected a group code, found {}", io::quote(word)));
    }
    if (lines.rest.empty()) break;
    const int number = static_cast<int>(*code);
    Tag tag{number, value_of(number, lines.next()), lines.number};
    if (number == 0) {
      records.push_back({tag.name(), {}, tag.line});
    } else if (!records.empty()) {
      records.back().tags.push_back(std::move(tag));
    }
  }
  check_sections(records, lines.number);
  if (find_section(records, "ENTITIES") < 0) fail_at(lines.number, "ends without an ENTITIES section");
  if (records.back().type != "EOF") records.push_back({"EOF"});
  return records;
}

void print_record(const Record& record, std::string& text) {
  fmt::format_to(std::back_inserter(text), "  0\n{}\n", record.type);
  for (const Tag& tag : record.tags) fmt::format_to(std::back_inserter(text), "{:3}\n{}\n", tag.code, tag.value);
}

int find_section(std::span<const Record> records, std::string_view name) {
  const auto found = std::ranges::find_if(
      records, [&](const Record& record) { return record.type == "SECTION" && record.name(code::kName) == name; });
  return found == records.end() ? -1 : static_cast<int>(found - records.begin());
}

const Tag* find_variable(std::span<const Record> records, std::string_view name) {
  const int header = find_section(records, "HEADER");
  if (header < 0) return nullptr;
  const std::vector<Tag>& tags = records[header].tags;
  for (size_t i = 0; i + 1 < tags.size(); ++i) {
    if (tags[i].code == code::kVariable && tags[i].name() == name) return &tags[i + 1];
  }
  return nullptr;
}

void set_variable(std::vector<Record>& records, std::string_view name, const Tag& value) {
  if (find_section(records, "HEADER") < 0) {
    records.insert(records.begin(), {{"SECTION", {{code::kName, "HEADER"}}}, {"ENDSEC"}});
  }
  std::vector<Tag>& tags = records[find_section(records, "HEADER")].tags;
  if (const Tag* old = find_variable(records, name)) {
    tags[old - tags.data()] = value;
  } else {
    tags.insert(tags.end(), {{code::kVariable, std::string(name)}, value});
  }
}

}  // namespace trueup::drawing
