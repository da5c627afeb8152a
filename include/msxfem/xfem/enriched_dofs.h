#pragma once

#include <msxfem/mesh/fracture_part.h>
#include <msxfem/xfem/linear_system.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/non_matching/immersed_surface_quadrature.h>

namespace msxfem
{
  template <int dim>
  class Displacement;
  template <int dim>
  struct DoFData;

  /// A flat part of a fracture, with the same points seen from both sides. FEValues on a side's
  /// cell and quadrature gives that side's values, and NonMatching::FEImmersedSurfaceValues gives
  /// `JxW` and `normal` too.
  template <int dim>
  struct FractureFace
  {
    struct Side
    {
      typename dealii::DoFHandler<dim>::active_cell_iterator cell;
      dealii::NonMatching::ImmersedSurfaceQuadrature<dim> quadrature;
    };

    /// Its place in FractureNetwork::fractures().
    int fracture = 0;

    /// Points from `below` to `above`.
    dealii::Tensor<1, dim> normal;

    /// The length or area that each point stands for.
    std::vector<double> JxW;

    /// Both have the same cell, unless the fracture runs between two.
    Side below;
    Side above;

    /// For unknowns or a history of your own on the faces. The centroid is local.
    FracturePartId id = {};
    dealii::Point<dim> centroid = {};

    /// Finds the faces that meet this one: along its fracture, and at crossings and abutments.
    /// A face narrower than a millionth of a cell may have none, and is then passed over by the
    /// rest.
    std::function<std::vector<FractureNeighbour<dim>>()> neighbours = {};
  };

  /// The enriched space as deal.II objects: an hp DoFHandler on the fine triangulation, whose
  /// elements are FESystem(FE_Enriched(FE_Q(1), slots), dim). FEValues, VectorTools and DataOut
  /// work on it as they are, and evaluate each point on its own side of the fractures. Like both
  /// triangulations, it is in local coordinates: see Grid::to_user().
  ///
  /// A *slot* is a cell's copy of one enrichment function, times FE_DGQ(1). constraints() ties the
  /// copies together, so that one free DoF is left for each unknown of the space.
  ///
  /// Cells that are passed in may be of the handler or of its triangulation, and must be locally
  /// owned or ghosts. The object must outlive whatever uses its handler.
  template <int dim>
  class EnrichedDoFs
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;
    using DoFCell = typename dealii::DoFHandler<dim>::active_cell_iterator;

    /// The space must outlive this. Collective.
    explicit EnrichedDoFs(const EnrichedSpace<dim> &space);

    const EnrichedSpace<dim> &space() const;
    const dealii::DoFHandler<dim> &dof_handler() const;
    const dealii::IndexSet &locally_relevant_dofs() const;

    /// Closed and homogeneous. Prescribed displacements are not among them: LinearSystem applies
    /// those.
    const dealii::AffineConstraints<double> &constraints() const;

    /// Follows the cell's fractures and tips. It integrates products of gradients, exactly where
    /// there is no tip function.
    dealii::Quadrature<dim> quadrature(const Cell &cell) const;

    /// False within a cavity or above the ground. There the quadratures have no weight, and the
    /// DoFs that no rock shares are constrained to zero.
    bool has_rock(const Cell &cell) const;

    /// Whether quadrature() is QGauss(2), as it is on most cells. One hp::FEValues serves them all.
    bool has_gauss_quadrature(const Cell &cell) const;

    /// The same for one of the cell's faces, for FEFaceValues.
    dealii::Quadrature<dim - 1> face_quadrature(const Cell &cell, unsigned int face) const;

    /// The fractures in a locally owned cell. One between two cells belongs to the lower.
    std::vector<FractureFace<dim>> fracture_faces(const Cell &cell) const;

    /// The local domain of a locally owned cell of TwoLevelMesh::coarse_triangulation().
    std::vector<DoFCell> fine_cells(const Cell &coarse_cell) const;

    /// The cell of the coarse triangulation that holds a fine one.
    typename dealii::Triangulation<dim>::active_cell_iterator coarse_cell(const Cell &cell) const;

    /// Makes a zero matrix with room for what constraints() distributes, from cells and from
    /// fracture faces. Collective.
    void reinit(dealii::TrilinosWrappers::SparseMatrix &matrix) const;

    /// Makes a zero vector without ghosts, to assemble into. Collective.
    void reinit(dealii::TrilinosWrappers::MPI::Vector &vector) const;

    /// The field on these DoFs, with ghosts. Collective.
    dealii::TrilinosWrappers::MPI::Vector to_vector(const Displacement<dim> &displacement) const;

    /// The way back: the vector of a system that Displacement reads as the same field. Only the
    /// free DoFs are read. Collective.
    dealii::TrilinosWrappers::MPI::Vector
    to_unknowns(const LinearSystem<dim> &system,
                const dealii::TrilinosWrappers::MPI::Vector &field) const;

    /// For the library's own use.
    const DoFData<dim> &data() const { return *implementation; }

  private:
    std::shared_ptr<const DoFData<dim>> implementation;
  };

  /// Each coarse cell's share of a matrix that is assembled on EnrichedDoFs. The multiscale solver
  /// chooses its basis functions by the energy of these.
  template <int dim>
  class LocalMatrices
  {
  public:
    /// The DoFs must outlive this.
    explicit LocalMatrices(const EnrichedDoFs<dim> &dofs);

    /// Call it for every matrix that goes to distribute_local_to_global(), with the same arguments
    /// and the locally owned cell that the matrix comes from.
    void add(const typename EnrichedDoFs<dim>::Cell &cell, const dealii::FullMatrix<double> &matrix,
             const std::vector<dealii::types::global_dof_index> &dof_indices);

    /// For the library's own use: for each owned coarse cell, before supports and scaling, and with
    /// local numbers.
    std::vector<std::vector<Wirebasket::Entry>> entries;

  private:
    const DoFData<dim> *dofs;
  };
} // namespace msxfem
