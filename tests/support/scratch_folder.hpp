#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <string_view>

namespace trueup::test {

/// An empty folder that lasts as long as this object.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }

  void write(std::string_view name, std::string_view content) const;
  /// Empty if there is no such file.
  std::string read(std::string_view name) const;
  std::set<std::string> names() const;

 private:
  std::filesystem::path path_;
};

}  // namespace trueup::test
