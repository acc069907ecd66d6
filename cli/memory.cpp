// A scan's arrays take a page fault for each 4 kB, which is a tenth of its time and which threads do not share well.
// So the command keeps what it frees for the next use, and asks for huge pages under its large blocks. The library
// leaves those choices to its host.
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>

#include "run/thread.hpp"

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)

namespace {

const char* heap_start = nullptr;

[[gnu::constructor]] void keep_freed_memory() {
  constexpr int kLargestKeptBlock = 32 << 20;
  constexpr int kMostKeptUnused = 128 << 20;
  heap_start = static_cast<const char*>(::sbrk(0));
  ::mallopt(M_MMAP_THRESHOLD, kLargestKeptBlock);
  ::mallopt(M_TRIM_THRESHOLD, kMostKeptUnused);
  ::mallopt(M_TOP_PAD, kLargestKeptBlock);
  // A thread cannot use what was freed in another's arena, and two seldom wait for each other in one.
  ::mallopt(M_ARENA_MAX, std::max(1, trueup::count_cores() / 2));
}

/// Under a block, and under the rest of the main heap if it lies in that, since more like it will follow.
void ask_for_huge_pages(char* block, std::size_t size) {
  const char* const heap_end = static_cast<const char*>(::sbrk(0));
  if (block >= heap_start && block < heap_end) size = heap_end - block;
  const std::size_t into_page = reinterpret_cast<std::uintptr_t>(block) % ::getpagesize();
  ::madvise(block - into_page, size + into_page, MADV_HUGEPAGE);
}

}  // namespace

void* operator new(std::size_t size) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20U;
  auto* const block = static_cast<char*>(std::malloc(size > 0 ? size : 1));
  if (block == nullptr) throw std::bad_alloc();
  if (size >= kHugePage) ask_for_huge_pages(block, size);
  return block;
}

void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }

#endif
