#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace trueup::cli {

/// A file of a batch. Both paths are within their folders.
struct BatchPart {
  std::filesystem::path input;
  std::filesystem::path stem;  ///< Its outputs' names start with this.
};

/// Goes through a tree in order of name, holding only the names in the folders on its way. It passes over hidden files,
/// trueup's own outputs, links to folders, and the folder `excluded`.
class PartWalker {
 public:
  PartWalker(std::filesystem::path root, std::filesystem::path excluded);

  /// A folder that cannot be listed comes as a part, so that it is reported. Throws InputError if that is the root.
  std::optional<BatchPart> next();
  /// The files so far that are of no format that trueup reads.
  int passed_over() const { return passed_over_; }

 private:
  struct Entry {
    std::string name;
    bool is_folder = false;
    bool has_twin = false;  ///< Another file would get the same outputs.
  };
  struct Level {
    std::filesystem::path folder;
    std::vector<Entry> entries;  ///< The next is last.
  };

  std::error_code enter(const std::filesystem::path& folder);

  std::filesystem::path root_;
  std::filesystem::path excluded_;
  std::vector<Level> levels_;
  int passed_over_ = 0;
};

}  // namespace trueup::cli
