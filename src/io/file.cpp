#include "io/file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "io/gzip.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

void check_size(size_t size) {
  if (size > kLargestFile) {
    throw InputError(fmt::format("is larger than {} MiB; export it more coarsely", kLargestFile / kMebibyte));
  }
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) throw InputError("is a folder; name a file in it");
  if (std::filesystem::is_character_file(path, error)) throw InputError("is a device; name a file");
  std::ifstream stream(path, std::ios::binary);
  if (!stream) throw InputError(fmt::format("cannot be opened: {}", std::generic_category().message(errno)));

  std::string bytes;
  if (const auto size = std::filesystem::file_size(path, error); !error) {
    check_size(size);
    bytes.resize(size);
    bytes.resize(stream.read(bytes.data(), std::ssize(bytes)).gcount());
  }
  // A pipe has no size, and a file may have grown.
  std::array<char, kMebibyte / 16> block{};
  while (stream.read(block.data(), block.size()).gcount() > 0) {
    bytes.append(block.data(), stream.gcount());
    check_size(bytes.size());
  }
  if (stream.bad()) throw InputError(fmt::format("cannot be read: {}", std::generic_category().message(errno)));
  return is_gzip(bytes) ? unpack_gzip(bytes) : std::move(bytes);
}

std::string peek_file(const std::filesystem::path& path, size_t count) {
  constexpr size_t kGzipHeaders = 4096;
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) return {};
  std::string bytes(count + kGzipHeaders, '\0');
  bytes.resize(std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)).gcount());
  return is_gzip(bytes) ? unpack_gzip_start(bytes, count) : bytes.substr(0, count);
}

std::optional<std::filesystem::path> find_companion(const std::filesystem::path& folder,
                                                    const std::filesystem::path& from, std::string name) {
  namespace fs = std::filesystem;
  std::error_code error;
  const auto here = [](const fs::path& path) { return path.empty() ? "." : path; };
  const fs::path root = fs::canonical(here(folder), error);
  const auto inside = [&](const fs::path& path) -> std::optional<fs::path> {
    const fs::path real = fs::canonical(path, error);
    const bool is_below = !root.empty() && std::ranges::mismatch(root, real).in1 == root.end();
    return is_below && fs::is_regular_file(real, error) ? std::optional(real) : std::nullopt;
  };
  std::ranges::replace(name, '\\', '/');
  if (auto found = inside(from.parent_path() / name)) return found;
  // A relative name that leads out of the folder does not mean a file of the same name in it.
  if (name.starts_with("..")) return std::nullopt;
  std::string last = fs::path(name).filename().string();
  std::ranges::transform(last, last.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  std::optional<fs::path> first;
  for (fs::directory_iterator entry(here(from.parent_path()), error); entry != fs::directory_iterator();
       entry.increment(error))
    if (is_keyword(entry->path().filename().string(), last) && (!first || entry->path() < *first))
      first = entry->path();
  return first ? inside(*first) : std::nullopt;
}

std::string stem_of(std::filesystem::path path) {
  if (is_keyword(path.extension().string(), ".gz")) path.replace_extension();
  return path.stem().string();
}

}  // namespace trueup::io
