#include "io/laz/chunks.hpp"

#include <map>
#include <optional>

#include "io/bytes.hpp"

namespace trueup::io::laz {
namespace {

constexpr uint16_t kBytes = 0;
constexpr uint16_t kPoint10 = 6;
constexpr uint16_t kTime = 7;
constexpr uint16_t kColour = 8;
constexpr uint16_t kPoint14 = 10;
constexpr uint16_t kBytes14 = 14;
/// Of the items of formats 6 to 10. Extra bytes have one each.
const std::map<uint16_t, size_t> kLayers{{kPoint14, 9}, {11, 1}, {12, 2}, {13, 1}};

/// Where a point has its return's number, and how many returns its pulse has.
constexpr size_t kReturns = 14;

/// Which points predict each other's steps, by the number of returns and the return's own, as hexadecimal digits.
constexpr std::array<std::string_view, 8> kKinds10{"fedcba98", "e0136aa9", "d1247bba", "c3458ccb",
                                                   "b6789ddc", "aabcdeed", "9abcdefe", "89abcdef"};
constexpr std::array<std::string_view, 16> kKinds14{
    "0123453445555555", "1013333333333333", "2124444444433333", "3345444444444444",
    "4344544444444444", "5344454444444444", "3344445444444444", "4344444544444444",
    "4344444454444444", "5344444445444444", "5344444444544444", "5334444444455444",
    "5334444444455544", "5334444444445554", "5334444444444555", "5334444444444455"};

uint32_t digit_of(char c) { return c <= '9' ? c - '0' : c - 'a' + 10; }
bool has_bit(uint32_t flags, uint32_t bit) { return (flags >> bit & 1U) != 0; }

/// About the median of the last five steps.
class Median {
 public:
  uint32_t get() const { return static_cast<uint32_t>(values_[2]); }

  void add(uint32_t step) {
    const auto value = static_cast<int32_t>(step);
    const bool dropped_highest = drops_highest_;
    drops_highest_ = dropped_highest ? value < values_[2] : value <= values_[2];
    (dropped_highest ? values_.back() : values_.front()) = value;
    std::ranges::sort(values_);
  }

 private:
  std::array<int32_t, 5> values_{};
  bool drops_highest_ = true;
};

using Place = std::array<uint32_t, 3>;

Place place_in(std::string_view record) {
  return {load<uint32_t>(record, 0), load<uint32_t>(record, 4), load<uint32_t>(record, 8)};
}

Vec3 point_at(const Place& place) {
  return {1.0 * static_cast<int32_t>(place[0]), 1.0 * static_cast<int32_t>(place[1]),
          1.0 * static_cast<int32_t>(place[2])};
}

/// Follows the points from one to the next.
class Track {
 public:
  Track(const Place& first, uint32_t first_height) : place_(first) { heights_.fill(first_height); }

  const Place& place() const { return place_; }

  /// With no decoder for it, the height stays.
  void step(Decoder& across, Decoder* upwards, uint32_t kind, uint32_t returns, uint32_t number) {
    const uint32_t is_single = returns == 1 ? 1 : 0;
    for (const int axis : {0, 1}) {
      Median& median = medians_[kind][axis];
      const uint32_t step =
          median.get() +
          corrections_[axis].read(across, is_single + (axis == 0 ? 0 : std::min(corrections_[0].bits() & ~1U, 20U)));
      median.add(step);
      place_[axis] += step;
    }
    const uint32_t bits = (corrections_[0].bits() + corrections_[1].bits()) / 2;
    uint32_t& height = heights_[std::min(std::max(returns, number) - std::min(returns, number), 7U)];
    if (upwards != nullptr) place_[2] = height += corrections_[2].read(*upwards, is_single + std::min(bits & ~1U, 18U));
  }

 private:
  Place place_;
  std::array<Corrections, 3> corrections_{{{32, 2}, {32, 22}, {32, 20}}};
  std::array<std::array<Median, 2>, 16> medians_{};
  std::array<uint32_t, 8> heights_{};
};

/// The times are not wanted, but their steps decide how the next ones are coded.
class Times {
 public:
  void pass(Decoder& decoder) {
    // A code past the last one turns to another of the four sequences.
    for (int turns = 0; turns < 4; ++turns) {
      const bool has_step = steps_[current_] != 0;
      const uint32_t code = decoder.symbol(has_step ? multiples_ : starts_);
      const uint32_t fresh = has_step ? kFresh : 2;
      if (code == fresh) return start_afresh(decoder);
      if (code < fresh) return has_step ? pass_multiple(decoder, code) : pass_first(decoder, code);
      current_ = (current_ + code - fresh) % 4;
    }
    fail_damaged();
  }

 private:
  static constexpr uint32_t kMost = 500;
  static constexpr uint32_t kLeast = 510;  ///< Stands for -10.
  static constexpr uint32_t kFresh = 512;

  void set_step(uint32_t step) {
    steps_[current_] = step;
    outliers_[current_] = 0;
  }

  void start_afresh(Decoder& decoder) {
    corrections_.read(decoder, 8);
    decoder.raw(32);
    current_ = newest_ = (newest_ + 1) % 4;
    set_step(0);
  }

  void pass_first(Decoder& decoder, uint32_t code) {
    if (code == 1) set_step(corrections_.read(decoder, 0));
  }

  void pass_multiple(Decoder& decoder, uint32_t code) {
    if (code > kLeast) return;
    constexpr std::array<std::pair<uint32_t, uint32_t>, 7> kContextsUpTo{
        {{0, 7}, {1, 1}, {9, 2}, {kMost - 1, 3}, {kMost, 4}, {kLeast - 1, 5}, {kLeast, 6}}};
    const uint32_t context =
        std::ranges::lower_bound(kContextsUpTo, code, {}, &std::pair<uint32_t, uint32_t>::first)->second;
    const uint32_t step = (code > kMost ? kMost - code : code) * steps_[current_] + corrections_.read(decoder, context);
    if (code == 1) outliers_[current_] = 0;
    if ((code == 0 || code == kMost || code == kLeast) && ++outliers_[current_] > 3) set_step(step);
  }

  Odds multiples_{kFresh + 4};
  Odds starts_{6};
  Corrections corrections_{32, 9};
  std::array<uint32_t, 4> steps_{};
  std::array<int, 4> outliers_{};
  uint32_t current_ = 0;
  uint32_t newest_ = 0;
};

/// Reads whole records, and keeps of them what tells how the next is coded.
class Interleaved {
 public:
  Interleaved(std::string_view first, std::span<const Item> items) : items_(items), track_(place_in(first), 0) {
    for (const size_t field : {0, 1, 3}) last_[field] = load<uint8_t>(first, kReturns + field);
    if (items.back().type == kBytes) extras_.resize(items.back().size);
  }

  const Place& next(Decoder& decoder) {
    read_point(decoder);
    for (const Item& item : items_) {
      if (item.type == kTime) times_.pass(decoder);
      if (item.type == kColour) pass_colour(decoder);
    }
    for (Odds& odds : extras_) decoder.symbol(odds);
    return track_.place();
  }

 private:
  void read_point(Decoder& decoder) {
    const uint32_t changed = decoder.symbol(changes_);
    const auto read_byte = [&](size_t field) { last_[field] = decoder.symbol(bytes_[field][last_[field]]); };
    if (has_bit(changed, 5)) read_byte(0);
    const uint32_t number = last_[0] & 7U;
    const uint32_t returns = last_[0] >> 3U & 7U;
    const uint32_t kind = digit_of(kKinds10[returns][number]);
    if (has_bit(changed, 4)) intensities_.read(decoder, std::min(kind, 3U));
    if (has_bit(changed, 3)) read_byte(1);
    if (has_bit(changed, 2)) decoder.symbol(bytes_[2][last_[0] >> 6U & 1U]);
    if (has_bit(changed, 1)) read_byte(3);
    if (has_bit(changed, 0)) sources_.read(decoder, 0);
    track_.step(decoder, &decoder, kind, returns, number);
  }

  void pass_colour(Decoder& decoder) {
    const uint32_t changed = decoder.symbol(colour_changes_);
    for (const uint32_t byte : {0, 1, 2, 4, 3, 5})
      if (has_bit(changed, byte) && (byte < 2 || has_bit(changed, 6))) decoder.symbol(colours_[byte]);
  }

  std::span<const Item> items_;
  Track track_;
  Odds changes_{64};
  std::array<uint32_t, 4> last_{};  ///< The returns, the class, the angle and the user's byte.
  std::vector<std::array<Odds, 256>> bytes_{4};
  Corrections intensities_{16, 4};
  Corrections sources_{16, 1};
  Times times_;
  Odds colour_changes_{128};
  std::vector<Odds> colours_{6};
  std::vector<Odds> extras_;
};

/// The points of one of a scanner's four channels.
struct Channel {
  Channel(const Place& first, uint32_t returns_byte)
      : track(first, first[2]), number(returns_byte & 15U), returns(returns_byte >> 4U) {}

  uint32_t read_changes(Decoder& decoder) {
    return decoder.symbol(changes[(number == 1 ? 1 : 0) + (number >= returns ? 2 : 0) + (has_new_time ? 4 : 0)]);
  }

  void step(Decoder& decoder, Decoder* upwards, uint32_t changed) {
    has_new_time = has_bit(changed, 4);
    if (has_bit(changed, 2)) returns = decoder.symbol(return_counts[returns]);
    if (const uint32_t way = changed & 3U; way < 3) {
      number = (number + (way == 2 ? 15 : way)) % 16;
    } else {
      number = has_new_time ? decoder.symbol(return_numbers[number]) : (number + 2 + decoder.symbol(jumps)) % 16;
    }
    track.step(decoder, upwards, 2 * digit_of(kKinds14[returns][number]) + (has_new_time ? 1 : 0), returns, number);
  }

  Track track;
  uint32_t number;
  uint32_t returns;
  bool has_new_time = false;
  std::vector<Odds> changes{8, Odds(128)};
  std::vector<Odds> return_counts{16, Odds(16)};
  std::vector<Odds> return_numbers{16, Odds(16)};
  Odds jumps{13};
  Odds switches{3};
};

/// A chunk's first record is not packed.
std::string_view take_record(std::string_view& chunk, std::span<const Item> items) {
  size_t size = 0;
  for (const Item& item : items) size += item.size;
  if (chunk.size() < size) fail_damaged();
  const std::string_view record = chunk.substr(0, size);
  chunk.remove_prefix(size);
  return record;
}

}  // namespace

bool can_read(std::span<const Item> items, bool is_layered) {
  constexpr size_t kMostItems = 5;
  const auto is_known = [&](const Item& item) {
    if (is_layered) return item.version >= 3 && (kLayers.contains(item.type) || item.type == kBytes14);
    return item.version == 2 &&
           (item.type == kPoint10 || item.type == kTime || item.type == kColour || item.type == kBytes);
  };
  return !items.empty() && items.size() <= kMostItems && items[0].type == (is_layered ? kPoint14 : kPoint10) &&
         items[0].size >= 20 && std::ranges::all_of(items, is_known);
}

std::vector<Vec3> read_interleaved(std::string_view chunk, std::span<const Item> items, size_t count) {
  const std::string_view first = take_record(chunk, items);
  std::vector<Vec3> points{point_at(place_in(first))};
  if (count == 1) return points;
  Interleaved records(first, items);
  for (Decoder decoder(chunk); points.size() < count;) points.push_back(point_at(records.next(decoder)));
  return points;
}

std::vector<Vec3> read_layered(std::string_view chunk, std::span<const Item> items, size_t count) {
  const std::string_view first = take_record(chunk, items);
  std::vector<Vec3> points{point_at(place_in(first))};
  if (count == 1) return points;
  // The count of points, and then each layer's length.
  size_t start = 4;
  for (const Item& item : items) start += 4 * (item.type == kBytes14 ? item.size : kLayers.at(item.type));
  if (chunk.size() < start || chunk.size() - start < load<uint32_t>(chunk, 4)) fail_damaged();
  const std::string_view layer = chunk.substr(start, load<uint32_t>(chunk, 4));
  Decoder across(layer);
  std::optional<Decoder> upwards;
  if (const auto length = load<uint32_t>(chunk, 8); length > 0)
    upwards.emplace(chunk.substr(start + layer.size(), length));
  std::map<uint32_t, Channel> channels;
  uint32_t number = load<uint8_t>(first, kReturns + 1) >> 4U & 3U;
  Channel* channel = &channels.try_emplace(number, place_in(first), load<uint8_t>(first, kReturns)).first->second;
  while (points.size() < count) {
    const uint32_t changed = channel->read_changes(across);
    if (has_bit(changed, 6)) {
      number = (number + 1 + across.symbol(channel->switches)) % 4;
      channel =
          &channels.try_emplace(number, channel->track.place(), channel->returns << 4U | channel->number).first->second;
    }
    channel->step(across, upwards ? &*upwards : nullptr, changed);
    points.push_back(point_at(channel->track.place()));
  }
  return points;
}

}  // namespace trueup::io::laz
