#pragma once

#include <msxfem/base/trilinos_wrappers.h>
#include <msxfem/mesh/two_level_mesh.h>
#include <msxfem/xfem/tip_enrichment.h>

class Epetra_Map;

namespace msxfem
{
  template <int dim>
  class SpaceData;

  struct UnknownCounts
  {
    long long standard = 0;
    long long jump = 0;
    long long tip = 0;

    long long total() const { return standard + jump + tip; }
  };

  /// The XFEM space: bilinear or trilinear displacements, a jump function for each part that
  /// fractures cut off a node's support, and singular functions at each node near a tip or front.
  ///
  /// Unknowns are numbered coarse cell by coarse cell and node by node, with components
  /// interleaved. Enrichments vanish at their node, so a standard unknown is a displacement.
  template <int dim>
  class EnrichedSpace
  {
  public:
    /// The nodes of the cells that a tip touches get its functions, and so do all within
    /// `tip_radius`. The mesh must outlive the space. Collective.
    explicit EnrichedSpace(const TwoLevelMesh<dim> &mesh, double tip_radius = 0,
                           TipEnrichment tip_enrichment = TipEnrichment::automatic);

    const TwoLevelMesh<dim> &mesh() const;
    const UnknownCounts &n_unknowns() const;

    /// The unknowns of this rank.
    const Epetra_Map &map() const;
    dealii::IndexSet locally_owned_unknowns() const;

    /// For the library's own use.
    const SpaceData<dim> &data() const { return *implementation; }
    explicit EnrichedSpace(std::shared_ptr<const SpaceData<dim>> data)
        : implementation(std::move(data))
    {
    }

  private:
    std::shared_ptr<const SpaceData<dim>> implementation;
  };
} // namespace msxfem
