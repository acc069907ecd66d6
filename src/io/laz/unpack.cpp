#include "io/laz/unpack.hpp"

#include "io/bytes.hpp"
#include "io/laz/chunks.hpp"
#include "io/limits.hpp"
#include "run/parallel.hpp"
#include "trueup/error.hpp"

namespace trueup::io::laz {
namespace {

constexpr uint16_t kInterleaved = 2;
constexpr uint16_t kLayered = 3;
constexpr size_t kChunkSize = 12;
constexpr size_t kItemCount = 32;
constexpr size_t kItemSize = 6;

struct Chunk {
  std::string_view bytes;
  size_t count = 0;
};

std::vector<Item> items_of(std::string_view record) {
  if (record.size() < kItemCount + 2) fail_damaged();
  std::vector<Item> items(load<uint16_t>(record, kItemCount));
  record.remove_prefix(kItemCount + 2);
  if (record.size() < kItemSize * items.size()) fail_damaged();
  for (size_t i = 0; i < items.size(); ++i) items[i] = load<Item>(record, kItemSize * i);
  return items;
}

/// The points start with the offset of a table of their chunks. A writer that cannot seek puts it at the file's end.
std::vector<Chunk> chunks_of(std::string_view file, size_t start, uint32_t chunk_size, size_t count) {
  if (file.size() - start < 8) fail_damaged();
  auto table = load<uint64_t>(file, start);
  if (table == UINT64_MAX) table = load<uint64_t>(file, file.size() - 8);
  if (table < start + 8 || table > file.size() - 8) fail_damaged();
  std::string_view data = file.substr(start + 8, table - start - 8);
  Decoder decoder(file.substr(table + 8));
  Corrections corrections(32, 2);
  std::vector<Chunk> chunks;
  for (uint32_t points = chunk_size == UINT32_MAX ? 0 : chunk_size, length = 0; count > 0;
       count -= chunks.back().count) {
    if (chunk_size == UINT32_MAX) points += corrections.read(decoder, 0);
    length += corrections.read(decoder, 1);
    if (points == 0 || length < 20 || length > data.size()) fail_damaged();
    chunks.push_back({data.substr(0, length), std::min<size_t>(points, count)});
    data.remove_prefix(length);
  }
  return chunks;
}

}  // namespace

std::vector<Vec3> unpack(std::string_view file, size_t start, std::string_view record, size_t count) {
  const std::vector<Item> items = items_of(record);
  const auto way = load<uint16_t>(record, 0);
  if ((way != kInterleaved && way != kLayered) || !can_read(items, way == kLayered))
    throw InputError("is a LAZ file with waveforms, or of an early version; export it as LAS");
  if (count * sizeof(Vec3) > std::max(kAlwaysUnpacked, kHighestPackingRatio * file.size()))
    throw InputError("announces too many points for a LAZ file of this size; export it as LAS");
  const std::vector<Chunk> chunks = chunks_of(file, start, load<uint32_t>(record, kChunkSize), count);
  std::vector<size_t> firsts{0};
  for (const Chunk& chunk : chunks) firsts.push_back(firsts.back() + chunk.count);
  std::vector<Vec3> points(count);
  parallel_for(static_cast<int>(chunks.size()), [&](int i) {
    std::ranges::copy((way == kLayered ? read_layered : read_interleaved)(chunks[i].bytes, items, chunks[i].count),
                      &points[firsts[i]]);
  });
  return points;
}

}  // namespace trueup::io::laz
