#pragma once

#include <memory>
#include <memory_resource>
#include <vector>

/// Faulting in ordinary pages takes a tenth of a large run, and they cut short the processor's
/// prefetching. Where the system offers huge pages on request, these ask for them.
namespace msxfem
{
  /// For memory that has not been written yet.
  void prefer_huge_pages(void *memory, std::size_t n_bytes);

  /// Resizes an empty vector.
  template <typename T>
  void allocate_large(std::vector<T> &vector, const std::size_t size)
  {
    vector.reserve(size);
    prefer_huge_pages(vector.data(), size * sizeof(T));
    vector.resize(size);
  }

  /// Gives freed memory back to the system. An Arena cannot reuse the gaps in the heap.
  void release_freed_memory();

  /// Hands out consecutive memory, and frees it all at once.
  class Arena : public std::pmr::memory_resource
  {
  private:
    void *do_allocate(std::size_t n_bytes, std::size_t alignment) override;
    void do_deallocate(void *, std::size_t, std::size_t) override {}
    bool do_is_equal(const memory_resource &other) const noexcept override
    {
      return this == &other;
    }

    std::vector<std::unique_ptr<char[]>> blocks;
    void *next = nullptr;
    std::size_t n_left = 0;
    std::size_t block_size = 1 << 20;
  };
} // namespace msxfem
