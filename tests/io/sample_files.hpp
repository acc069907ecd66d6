#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <filesystem>
#include <fstream>
#include <string>

#include "trueup/error.hpp"
#include "trueup/mesh.hpp"

namespace trueup::sample_files {

/// A file that lasts as long as this object. Its name has no telling extension.
class File {
 public:
  explicit File(const std::string& bytes = {}) { std::ofstream(path_, std::ios::binary) << bytes; }
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }
  const std::filesystem::path& path() const { return path_; }

 private:
  static inline int count_ = 0;
  std::filesystem::path path_ = std::filesystem::temp_directory_path() /
                                ("trueup größe " + std::to_string(getpid()) + "-" + std::to_string(++count_));
};

inline Mesh read(const std::string& bytes, Unit unit = Unit::millimetre) { return read_mesh(File(bytes).path(), unit); }

/// The message with which a file is refused, after the file's name.
inline std::string refusal_of_path(const std::filesystem::path& path) {
  try {
    read_mesh(path);
  } catch (const InputError& error) {
    const std::string message = error.what();
    const std::string name = path.string() + ": ";
    EXPECT_TRUE(message.starts_with(name)) << message;
    return message.substr(name.size());
  }
  return "(accepted)";
}

inline std::string refusal(const std::string& bytes) { return refusal_of_path(File(bytes).path()); }

inline void expect_refusal(const std::string& bytes, const std::string& part) {
  const std::string message = refusal(bytes);
  EXPECT_NE(message.find(part), std::string::npos) << message << "\nlacks: " << part;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

template <class Number>
std::string bytes_of(Number value, std::endian order = std::endian::little) {
  auto raw = std::bit_cast<std::array<char, sizeof(Number)>>(value);
  if (order != std::endian::native) std::ranges::reverse(raw);
  return {raw.begin(), raw.end()};
}

/// Its volume is 3.
inline Mesh tetrahedron() {
  return {{{0, 0, 0}, {1.5, 0, 0}, {0, 3, 0}, {0, 0, 4}}, {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}};
}

inline std::vector<Vec3> corners(const Mesh& mesh) {
  std::vector<Vec3> points;
  for (const auto& triangle : mesh.triangles) {
    for (const int v : triangle) points.push_back(mesh.vertices.at(v));
  }
  return points;
}

inline bool is_tetrahedron(const Mesh& mesh) { return corners(mesh) == corners(tetrahedron()); }

inline double volume(const Mesh& mesh) {
  double sum = 0;
  for (const auto& [a, b, c] : mesh.triangles) sum += dot(mesh.vertices[a], cross(mesh.vertices[b], mesh.vertices[c]));
  return sum / 6;
}

}  // namespace trueup::sample_files
