#pragma once

#include <map>
#include <memory>
#include <memory_resource>
#include <vector>

/// Faulting in ordinary pages takes a tenth of a large run, and they cut short the processor's
/// prefetching. Where the system offers huge pages on request, these ask for them.
namespace msxfem
{
  /// For memory that has not been written yet.
  void prefer_huge_pages(void *memory, std::size_t n_bytes);

  /// Gives back the pages within memory that will not be read again.
  void release_pages(void *memory, std::size_t n_bytes);

  /// Gives freed memory back to the system. An Arena cannot reuse the gaps in the heap.
  void release_freed_memory();

  /// Hands out consecutive memory, or what it has been given back, and frees it all at once.
  class Arena : public std::pmr::memory_resource
  {
  private:
    void *do_allocate(std::size_t n_bytes, std::size_t alignment) override;
    void do_deallocate(void *memory, std::size_t n_bytes, std::size_t alignment) override;
    bool do_is_equal(const memory_resource &other) const noexcept override
    {
      return this == &other;
    }

    std::vector<std::unique_ptr<char[]>> blocks;
    void *next = nullptr;
    std::size_t n_left = 0;
    std::size_t block_size = 1 << 20;

    /// The start and the size of each gap.
    std::map<char *, std::size_t> gaps;
  };
} // namespace msxfem
