#include "io/file.hpp"

#include <fmt/core.h>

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
    bytes.reserve(size);
  }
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

std::string stem_of(std::filesystem::path path) {
  if (is_keyword(path.extension().string(), ".gz")) path.replace_extension();
  return path.stem().string();
}

}  // namespace trueup::io
