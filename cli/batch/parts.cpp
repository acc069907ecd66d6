#include "batch/parts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "batch/summary.hpp"
#include "outputs.hpp"
#include "trueup/error.hpp"
#include "trueup/output.hpp"

namespace trueup::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::array kExtensions{".stl", ".obj",  ".ply",  ".off", ".3mf",  ".xyz", ".asc", ".pts",  ".csv",
                                 ".pcd", ".stp",  ".step", ".igs", ".iges", ".dxf", ".svg", ".stpz", ".svgz",
                                 ".amf", ".gltf", ".glb",  ".ptx", ".e57",  ".las", ".laz"};

/// Some file systems do not tell the cases apart.
std::string lower_case(std::string text) {
  for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return text;
}

bool is_part(const std::string& name) {
  return std::ranges::count(kExtensions, without_gz(lower_case(name)).extension()) > 0;
}

bool is_ours(const std::string& name) {
  return name.find(".trueup.") != std::string::npos || name == kSummaryName || name == kIndexName;
}

}  // namespace

PartWalker::PartWalker(fs::path root, fs::path excluded) : root_(std::move(root)), excluded_(std::move(excluded)) {
  if (const std::error_code error = enter({}))
    throw InputError(fmt::format("{}: cannot be read as a folder: {}", root_.string(), error.message()));
}

std::error_code PartWalker::enter(const fs::path& folder) {
  std::error_code error;
  std::vector<Entry> entries;
  std::map<std::string, int> uses;
  for (fs::directory_iterator item(root_ / folder, error), end; !error && item != end; item.increment(error)) {
    std::error_code ignored;
    const std::string name = item->path().filename().string();
    if (name.starts_with('.') || is_ours(name)) continue;
    if (item->is_directory(ignored)) {
      if (!item->is_symlink(ignored) && !same_file(item->path(), excluded_)) entries.push_back({name, true});
    } else if (is_part(name) && !item->is_other(ignored)) {
      entries.push_back({name});
      ++uses[lower_case(name)];
      ++uses[lower_case(stem_of(name).string())];
    } else {
      ++passed_over_;
    }
  }
  for (Entry& entry : entries) entry.has_twin = uses[lower_case(stem_of(entry.name).string())] > 1;
  std::ranges::sort(entries, std::greater{}, &Entry::name);
  levels_.push_back({folder, std::move(entries)});
  return error;
}

std::optional<BatchPart> PartWalker::next() {
  while (!levels_.empty()) {
    Level& level = levels_.back();
    if (level.entries.empty()) {
      levels_.pop_back();
      continue;
    }
    const Entry entry = std::move(level.entries.back());
    level.entries.pop_back();
    const fs::path path = level.folder / entry.name;
    if (!entry.is_folder) return BatchPart{path, entry.has_twin ? path : stem_of(path)};
    if (enter(path)) return BatchPart{path, path};
  }
  return std::nullopt;
}

}  // namespace trueup::cli
