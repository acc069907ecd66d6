#include "io/gzip.hpp"

#define ZLIB_CONST
#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <new>

#include "io/limits.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

class Inflater {
 public:
  explicit Inflater(std::string_view packed) : rest_(packed) {
    constexpr int kGzipHeader = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kGzipHeader) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream_); }

  /// Appends at most `count` bytes, and returns zlib's status.
  int read(std::string& plain, size_t count) {
    const size_t offered = std::min(rest_.size(), kMebibyte);
    plain.resize(plain.size() + count);
    stream_.next_in = reinterpret_cast<const Bytef*>(rest_.data());
    stream_.avail_in = static_cast<uInt>(offered);
    stream_.next_out = reinterpret_cast<Bytef*>(plain.data() + plain.size() - count);
    stream_.avail_out = static_cast<uInt>(count);
    const int status = inflate(&stream_, Z_NO_FLUSH);
    rest_.remove_prefix(offered - stream_.avail_in);
    plain.resize(plain.size() - stream_.avail_out);
    return status == Z_STREAM_END && is_gzip(rest_) ? inflateReset(&stream_) : status;
  }

  size_t remaining() const { return rest_.size(); }

 private:
  z_stream stream_{};
  std::string_view rest_;
};

}  // namespace

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1f\x8b\x08"); }

std::string unpack_gzip(std::string_view packed) {
  constexpr size_t kStep = kMebibyte / 16;
  Inflater inflater(packed);
  std::string plain;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    status = inflater.read(plain, kStep);
    if (status != Z_OK && status != Z_STREAM_END)
      throw InputError(
          fmt::format("its gzip data are {}; pack it again", status == Z_BUF_ERROR ? "cut short" : "damaged"));
    const size_t used = packed.size() - inflater.remaining();
    if (plain.size() > std::clamp(kHighestPackingRatio * used, kAlwaysUnpacked, kLargestFile))
      throw InputError("unpacks to too much for a gzip file of this size; unpack it first");
  }
  return plain;
}

std::string unpack_gzip_start(std::string_view packed, size_t count) {
  Inflater inflater(packed);
  std::string plain;
  for (int status = Z_OK; status == Z_OK && plain.size() < count;) status = inflater.read(plain, count - plain.size());
  return plain;
}

}  // namespace trueup::io
