#include "base/huge_pages.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif
#include <sys/mman.h>

#include <algorithm>
#include <memory>

namespace msxfem
{
  namespace
  {
    constexpr std::size_t huge_page = 1 << 21;
    constexpr std::size_t cache_line = 64;

    std::size_t in_whole_lines(const std::size_t n_bytes)
    {
      return std::max<std::size_t>(1, (n_bytes + cache_line - 1) / cache_line) * cache_line;
    }
  } // namespace

  void prefer_huge_pages([[maybe_unused]] void *memory, [[maybe_unused]] std::size_t n_bytes)
  {
#ifdef MADV_HUGEPAGE
    if (std::align(huge_page, huge_page, memory, n_bytes))
      madvise(memory, n_bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
  }

  void release_pages([[maybe_unused]] void *memory, [[maybe_unused]] std::size_t n_bytes)
  {
#ifdef MADV_DONTNEED
    if (std::align(huge_page, huge_page, memory, n_bytes))
      madvise(memory, n_bytes / huge_page * huge_page, MADV_DONTNEED);
#endif
  }

  void release_freed_memory()
  {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
  }

  void Arena::do_deallocate(void *memory, const std::size_t n_bytes, std::size_t)
  {
    auto gap = gaps.emplace(static_cast<char *>(memory), in_whole_lines(n_bytes)).first;
    const auto join_next = [&](const auto first)
    {
      if (const auto second = std::next(first);
          second != gaps.end() && first->first + first->second == second->first)
      {
        first->second += second->second;
        gaps.erase(second);
      }
    };
    join_next(gap);
    if (gap != gaps.begin())
      join_next(std::prev(gap));
  }

  void *Arena::do_allocate(std::size_t n_bytes, std::size_t)
  {
    n_bytes = in_whole_lines(n_bytes);
    for (auto gap = gaps.begin(); gap != gaps.end(); ++gap)
      if (const auto [start, size] = *gap; size >= n_bytes)
      {
        gaps.erase(gap);
        if (size > n_bytes)
          gaps.emplace(start + n_bytes, size - n_bytes);
        return start;
      }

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
