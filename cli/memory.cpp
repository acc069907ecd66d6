// A scan's arrays take a page fault for each 4 kB, which is a tenth of its time and which threads do not share well.
// So the command keeps what it frees for the next use, and asks for huge pages under its large blocks. The library
// leaves those choices to its host.
#include <malloc.h>
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)

namespace {

[[gnu::constructor]] void keep_freed_memory() {
  constexpr int kLargestKeptBlock = 32 << 20;
  constexpr int kMostKeptUnused = 128 << 20;
  ::mallopt(M_MMAP_THRESHOLD, kLargestKeptBlock);
  ::mallopt(M_TRIM_THRESHOLD, kMostKeptUnused);
}

}  // namespace

void* operator new(std::size_t size) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20U;
  auto* const block = static_cast<char*>(std::malloc(size > 0 ? size : 1));
  if (block == nullptr) throw std::bad_alloc();
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(block) % kHugePage;
  if (size >= skipped + kHugePage) ::madvise(block + skipped, (size - skipped) / kHugePage * kHugePage, MADV_HUGEPAGE);
  return block;
}

void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }

#endif
