#include "io/file.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "io/limits.hpp"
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
    bytes.reserve(size);
  }
  std::array<char, kMebibyte / 16> block{};
  while (stream.read(block.data(), block.size()).gcount() > 0) {
    bytes.append(block.data(), stream.gcount());
    check_size(bytes.size());
  }
  if (stream.bad()) throw InputError(fmt::format("cannot be read: {}", std::generic_category().message(errno)));
  return bytes;
}

}  // namespace trueup::io
