#pragma once

#include <msxfem/xfem/tip_enrichment.h>

#include "space/tip_functions.h"

namespace msxfem
{
  /// The functions that one node has besides its shape function N. Function 0 is N; function c,
  /// from 1 to n_jumps, is N on component c of the node's support and zero elsewhere; then come
  /// those of each tip. Component 0 is the one that holds the node, or for a node in a void the
  /// largest.
  template <int dim>
  struct NodeEnrichment
  {

    /// Its *shapes* are N (F - shift) for the four F, on the pieces that have a branch.
    struct Tip
    {
      enum class Form : unsigned char
      {
        /// Each shape is a function.
        four,

        /// One function: the first shape, and the others, as TipFunctions::continuous() has them,
        /// through `mixing`. Only the first jumps, so a face sees a function like any other.
        mixed,

        /// The first shape alone, where the others would jump across another fracture.
        first
      };

      int n_functions() const { return form == Form::four ? 4 : 1; }
      int n_shapes() const { return form == Form::first ? 1 : 4; }

      int front;
      std::vector<Branch> branches;
      std::array<double, 4> shift;
      Form form = Form::four;

      /// From the function's unknowns to the displacement of each of the last three shapes.
      std::vector<dealii::Tensor<2, dim>> mixing = {};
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

    int first_of_tip(const std::size_t tip) const
    {
      int function = 1 + n_jumps;
      for (std::size_t i = 0; i < tip; ++i)
        function += tips[i].n_functions();
      return function;
    }

    int n_functions() const { return first_of_tip(tips.size()); }
  };

  /// What `automatic` stands for in a network.
  template <int dim>
  TipEnrichment resolved(TipEnrichment choice, const FractureNetwork<dim> &network);

  /// The enrichment of the known nodes that have any, each with its node's number.
  /// `is_wanted` may pick some of them.
  template <int dim>
  std::vector<std::pair<int, NodeEnrichment<dim>>>
  enrich_nodes(const CutMesh<dim> &mesh, double tip_radius, TipEnrichment tip_enrichment,
               const std::vector<bool> &is_wanted = {});
} // namespace msxfem
