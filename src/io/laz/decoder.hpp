#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

/// The adaptive arithmetic code of LAZ (Isenburg, LASzip: lossless compression of lidar data). The constants are the
/// format's: a decoder must round exactly as the encoder did.
namespace trueup::io::laz {

[[noreturn]] void fail_damaged();

/// How likely each of some symbols is, by how often it has come. It takes no memory until it is used.
class Odds {
 public:
  explicit Odds(uint32_t symbols = 256) : symbols_(symbols) {}

 private:
  friend class Decoder;

  void start();
  void weigh();

  uint32_t symbols_;
  std::vector<uint32_t> counts_;
  std::vector<uint32_t> starts_;  ///< Of each one's share of 2^15.
  uint32_t total_ = 0;
  uint32_t cycle_ = 0;
  uint32_t until_weighed_ = 0;
};

/// The same for one bit.
class BitOdds {
 private:
  friend class Decoder;

  void weigh();

  uint32_t zeros_ = 1;
  uint32_t total_ = 2;
  uint32_t share_of_zero_ = 1U << 12U;  ///< Of 2^13.
  uint32_t cycle_ = 4;
  uint32_t until_weighed_ = 4;
};

/// Throws InputError where the bytes run out.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes);

  uint32_t symbol(Odds& odds);
  uint32_t bit(BitOdds& odds);
  /// All values are as likely.
  uint32_t raw(uint32_t bits);

 private:
  void narrow(uint32_t start, uint32_t length);
  uint32_t next_byte();

  std::string_view bytes_;
  uint32_t value_ = 0;
  uint32_t length_ = UINT32_MAX;
};

/// The differences of integers from their predictions, each coded as its number of bits and then those.
class Corrections {
 public:
  Corrections(uint32_t bits, uint32_t contexts);

  /// To be added modulo 2^32.
  uint32_t read(Decoder& decoder, uint32_t context);
  /// Of the last one.
  uint32_t bits() const { return bits_; }

 private:
  std::vector<Odds> widths_;
  std::vector<Odds> leading_;  ///< By width.
  BitOdds smallest_;
  uint32_t bits_ = 0;
};

}  // namespace trueup::io::laz
