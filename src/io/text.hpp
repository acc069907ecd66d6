#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace trueup::io {

/// Whether the first bytes could be text in an encoding that `decode_text` knows.
bool looks_like_text(std::string_view bytes);

/// Turns UTF-16 and UTF-32 into UTF-8, every line end into '\n' and no-break spaces into spaces, and drops
/// byte-order marks and padding at the end. Other bytes pass, so names in a legacy code page do no harm.
std::string decode_text(std::string bytes);

/// Whether the bytes start like UTF-16 or UTF-32.
bool is_wide_text(std::string_view bytes);

/// As `decode_text`, for a file whose names count: a byte that is no UTF-8 is taken for Windows-1252, which holds
/// Latin-1.
std::string decode_names(std::string bytes);

/// A whole word as a number. Takes a plus sign, a decimal comma and Fortran's D exponent; also nan and inf,
/// and Windows' 1.#QNAN and 1.#IND.
std::optional<double> parse_number(std::string_view word);

/// A whole word as an integer. Takes a plus sign, and decimals that are all zero.
std::optional<int64_t> parse_integer(std::string_view word);

/// Compares ASCII without regard to case. `keyword` must be in lower case.
bool is_keyword(std::string_view word, std::string_view keyword);

/// Whether each lead byte is followed by the continuation bytes that it announces.
bool is_utf8(std::string_view text);

/// A URI's "%20" and the like as their bytes.
std::string without_percent_escapes(std::string_view name);

/// A word from a file, fit for a message: in quotes, short, and without control characters.
std::string quote(std::string_view word);

}  // namespace trueup::io
