#pragma once

#include <numeric>
#include <vector>

namespace msxfem
{
  /// Union-find in which the smallest member names a set, so that names do not depend on the
  /// order of the unions.
  class DisjointSets
  {
  public:
    explicit DisjointSets(const std::size_t n = 0) { reset(n); }

    void reset(const std::size_t n)
    {
      parent.resize(n);
      std::iota(parent.begin(), parent.end(), 0);
    }

    int find(int i)
    {
      while (parent[i] != i)
        i = parent[i] = parent[parent[i]];
      return i;
    }

    void join(int a, int b)
    {
      a = find(a);
      b = find(b);
      parent[std::max(a, b)] = std::min(a, b);
    }

  private:
    std::vector<int> parent;
  };
} // namespace msxfem
