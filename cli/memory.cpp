// Page faults and malloc took a seventh of the time, of a scan and of a small mesh alike, and threads do not share them
// well. So the command keeps what it frees for the next use, and asks for huge pages. The library leaves those choices
// to its host.
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#include "run/thread.hpp"

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)

namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20U;

const char* heap_start = nullptr;

/// Under a block, and under the rest of the main heap if it lies in that, since more will follow.
void ask_for_huge_pages(char* block, std::size_t size) {
  const char* const heap_end = static_cast<const char*>(::sbrk(0));
  if (block >= heap_start && block < heap_end) size = heap_end - block;
  const std::size_t into_page = reinterpret_cast<std::uintptr_t>(block) % ::getpagesize();
  ::madvise(block - into_page, size + into_page, MADV_HUGEPAGE);
}

[[gnu::constructor]] void keep_freed_memory() {
  constexpr int kLargestKeptBlock = 32 << 20;
  constexpr int kMostKeptUnused = 128 << 20;
  heap_start = static_cast<const char*>(::sbrk(0)) - ::mallinfo2().arena;
  ::mallopt(M_MMAP_THRESHOLD, kLargestKeptBlock);
  ::mallopt(M_TRIM_THRESHOLD, kMostKeptUnused);
  ::mallopt(M_TOP_PAD, kLargestKeptBlock);
  // A thread cannot use what was freed in another's arena, and two seldom wait for each other in one.
  ::mallopt(M_ARENA_MAX, std::max(1, trueup::count_cores() / 2));
}

/// The small blocks of one size that a thread has freed, linked through their first bytes. malloc keeps only seven.
class SpareBlocks {
 public:
  /// Null if there is none.
  void* take() {
    void* const block = first_;
    if (block == nullptr) return nullptr;
    first_ = *static_cast<void**>(block);
    --count_;
    return block;
  }

  void give(void* block) {
    constexpr int kMost = 1024;
    if (count_ == kMost) return std::free(block);
    *static_cast<void**>(block) = first_;
    first_ = block;
    ++count_;
  }

 private:
  void* first_ = nullptr;
  int count_ = 0;
};

/// These are the sizes that malloc's own blocks have.
constexpr std::size_t size_of_class(std::size_t size_class) { return 16 * size_class + 8; }
constexpr std::size_t class_of(std::size_t size) { return (size + 7) / 16; }

constexpr std::size_t kClasses = 33;
constexpr std::size_t kLargestSpare = size_of_class(kClasses - 1);
thread_local std::array<SpareBlocks, kClasses> spares;

}  // namespace

extern "C" void* __libc_calloc(std::size_t count, std::size_t size);  // NOLINT(bugprone-reserved-identifier)

/// OpenCASCADE makes each object with this. The usual one passes by the thread's cache, and so threads wait in turn.
extern "C" void* calloc(std::size_t nmemb, std::size_t size) noexcept {
  if (nmemb > kLargestSpare || size > kLargestSpare) return __libc_calloc(nmemb, size);
  void* const block = std::malloc(nmemb * size);
  // The compiler would turn malloc and memset into calloc.
  if (block != nullptr) ::explicit_bzero(block, nmemb * size);
  return block;
}

void* operator new(std::size_t size) {
  if (size <= kLargestSpare) {
    if (void* const spare = spares[class_of(size)].take()) return spare;
    size = size_of_class(class_of(size));
  }
  auto* const block = static_cast<char*>(std::malloc(size));
  if (block == nullptr) throw std::bad_alloc();
  if (size >= kHugePage) ask_for_huge_pages(block, size);
  return block;
}

void operator delete(void* block) noexcept { std::free(block); }

void operator delete(void* block, std::size_t size) noexcept {
  if (block == nullptr || size > kLargestSpare) return std::free(block);
  spares[class_of(size)].give(block);
}

#endif
