#pragma once

#include "xfem/tip_functions.h"

namespace msxfem
{
  /// The functions that one node has besides its shape function N. Function 0 is N; function c,
  /// from 1 to n_jumps, is N on component c of the node's support and zero elsewhere; then come
  /// four for each tip. Component 0 is the one that holds the node, or for a node in a void the
  /// largest.
  template <int dim>
  struct NodeEnrichment
  {
    /// N (F - shift) on the pieces that have a branch.
    struct Tip
    {
      int front;
      std::vector<Branch> branches;
      std::array<double, 4> shift;
    };

    /// Where each cell's pieces start in the lists, by the vertex that the node is of that cell.
    std::array<int, (1 << dim)> first_piece = {};
    std::vector<unsigned short> components;
    int n_jumps = 0;
    std::vector<Tip> tips;

    /// Whether the functions may be linearly dependent to working precision.
    bool is_ill_conditioned = false;

    /// Whether that goes for N too, since voids leave only a sliver of its support.
    bool is_on_sliver = false;

    int n_functions() const { return 1 + n_jumps + 4 * tips.size(); }
  };

  /// The enrichment of the known nodes that have any, each with its node's number.
  /// `is_wanted` may pick some of them.
  template <int dim>
  std::vector<std::pair<int, NodeEnrichment<dim>>>
  enrich_nodes(const CutMesh<dim> &mesh, double tip_radius,
               const std::vector<bool> &is_wanted = {});
} // namespace msxfem
