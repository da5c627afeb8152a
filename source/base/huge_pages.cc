#include "base/huge_pages.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif
#include <sys/mman.h>

#include <algorithm>
#include <memory>

namespace msxfem
{
  void prefer_huge_pages([[maybe_unused]] void *memory, [[maybe_unused]] std::size_t n_bytes)
  {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t page = 1 << 21;
    if (std::align(page, page, memory, n_bytes))
      madvise(memory, n_bytes / page * page, MADV_HUGEPAGE);
#endif
  }

  void release_freed_memory()
  {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
  }

  void *Arena::do_allocate(const std::size_t n_bytes, std::size_t)
  {
    constexpr std::size_t cache_line = 64;
    if (!std::align(cache_line, n_bytes, next, n_left))
    {
      block_size = std::min<std::size_t>(2 * block_size, 1 << 28);
      n_left = std::max(block_size, n_bytes + cache_line);
      next = blocks.emplace_back(new char[n_left]).get();
      prefer_huge_pages(next, n_left);
      std::align(cache_line, n_bytes, next, n_left);
    }
    void *memory = next;
    next = static_cast<char *>(next) + n_bytes;
    n_left -= n_bytes;
    return memory;
  }
} // namespace msxfem
