#include "io/laz/decoder.hpp"

#include <algorithm>

#include "trueup/error.hpp"

namespace trueup::io::laz {
namespace {

constexpr uint32_t kShortestInterval = 1U << 24U;
constexpr uint32_t kSymbolShift = 15;
constexpr uint32_t kBitShift = 13;
constexpr uint32_t kHalf = 1U << 31U;
/// Of a correction, so many leading bits have odds.
constexpr uint32_t kLeadingBits = 8;

}  // namespace

void fail_damaged() { throw InputError("is a LAZ file that is damaged or cut short; export it again"); }

void Odds::start() {
  counts_.assign(symbols_, 1);
  starts_.resize(symbols_);
  cycle_ = symbols_;
  weigh();
  until_weighed_ = cycle_ = (symbols_ + 6) / 2;
}

void Odds::weigh() {
  total_ += cycle_;
  if (total_ > 1U << kSymbolShift) {
    total_ = 0;
    for (uint32_t& count : counts_) total_ += count = (count + 1) / 2;
  }
  const uint32_t scale = kHalf / std::max(total_, 1U);
  for (uint32_t k = 0, sum = 0; k < symbols_; sum += counts_[k++]) starts_[k] = scale * sum >> (31 - kSymbolShift);
  until_weighed_ = cycle_ = std::min(5 * cycle_ / 4, 8 * (symbols_ + 6));
}

void BitOdds::weigh() {
  constexpr uint32_t kLongestCycle = 64;
  total_ += cycle_;
  if (total_ > 1U << kBitShift) {
    zeros_ = (zeros_ + 1) / 2;
    total_ = std::max((total_ + 1) / 2, zeros_ + 1);
  }
  share_of_zero_ = zeros_ * (kHalf / total_) >> (31 - kBitShift);
  until_weighed_ = cycle_ = std::min(5 * cycle_ / 4, kLongestCycle);
}

Decoder::Decoder(std::string_view bytes) : bytes_(bytes) {
  for (int i = 0; i < 4; ++i) value_ = value_ << 8U | next_byte();
}

uint32_t Decoder::next_byte() {
  if (bytes_.empty()) fail_damaged();
  const auto byte = static_cast<uint8_t>(bytes_[0]);
  bytes_.remove_prefix(1);
  return byte;
}

void Decoder::narrow(uint32_t start, uint32_t length) {
  value_ -= start;
  if (value_ >= length) fail_damaged();
  for (length_ = length; length_ < kShortestInterval; length_ <<= 8U) value_ = value_ << 8U | next_byte();
}

uint32_t Decoder::symbol(Odds& odds) {
  if (odds.counts_.empty()) odds.start();
  const uint32_t step = length_ >> kSymbolShift;
  const auto after = std::ranges::upper_bound(odds.starts_, value_ / step);
  const auto found = static_cast<uint32_t>(after - odds.starts_.begin() - 1);
  const uint32_t start = odds.starts_[found] * step;
  narrow(start, (after == odds.starts_.end() ? length_ : *after * step) - start);
  ++odds.counts_[found];
  if (--odds.until_weighed_ == 0) odds.weigh();
  return found;
}

uint32_t Decoder::bit(BitOdds& odds) {
  const uint32_t border = odds.share_of_zero_ * (length_ >> kBitShift);
  const bool is_set = value_ >= border;
  is_set ? narrow(border, length_ - border) : narrow(0, border);
  odds.zeros_ += is_set ? 0 : 1;
  if (--odds.until_weighed_ == 0) odds.weigh();
  return is_set ? 1 : 0;
}

uint32_t Decoder::raw(uint32_t bits) {
  constexpr uint32_t kMostAtOnce = 19;
  if (bits > kMostAtOnce) {
    const uint32_t low = raw(16);
    return raw(bits - 16) << 16U | low;
  }
  const uint32_t step = length_ >> bits;
  const uint32_t found = value_ / step;
  narrow(found * step, step);
  return found;
}

Corrections::Corrections(uint32_t bits, uint32_t contexts) : widths_(contexts, Odds(bits + 1)) {
  for (uint32_t width = 0; width <= bits; ++width) leading_.emplace_back(1U << std::min(width, kLeadingBits));
}

uint32_t Corrections::read(Decoder& decoder, uint32_t context) {
  bits_ = decoder.symbol(widths_[context]);
  if (bits_ == 0) return decoder.bit(smallest_);
  if (bits_ == 32) return kHalf;
  uint32_t code = decoder.symbol(leading_[bits_]);
  if (bits_ > kLeadingBits) code = code << (bits_ - kLeadingBits) | decoder.raw(bits_ - kLeadingBits);
  // The lower half of the codes stands for the negative ones.
  return code >= 1U << (bits_ - 1) ? code + 1 : code - ((1U << bits_) - 1);
}

}  // namespace trueup::io::laz
