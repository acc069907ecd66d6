#pragma once

/// Compiles a function, with all that it calls, for AVX2 too, and lets the processor choose when the program starts.
/// Neither version fuses or reorders arithmetic, so both give the same bits.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define TRUEUP_WIDE_VECTORS [[gnu::target_clones("avx2", "default"), gnu::flatten]]
#else
#define TRUEUP_WIDE_VECTORS
#endif

namespace trueup {

/// Four numbers that are worked on at once.
using Four [[gnu::vector_size(4 * sizeof(double))]] = double;

}  // namespace trueup
