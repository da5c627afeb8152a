#pragma once

#include "mechanics/supports/blocks.h"
#include "mechanics/supports/constraints.h"

namespace msxfem
{
  /// Translations and rotations, scaled to be about one within `radius` of `centre`.
  template <int dim>
  struct RigidFrame
  {
    static constexpr int n_modes = dim * (dim + 1) / 2;

    dealii::Point<dim> centre;
    double radius = 1;

    dealii::Tensor<1, dim> mode(const int k, const dealii::Point<dim> &point) const
    {
      dealii::Tensor<1, dim> value;
      if (k < dim)
        value[k] = 1;
      else
      {
        const int a = k - dim;
        const int b = (a + 1) % dim;
        value[a] = (centre[b] - point[b]) / radius;
        value[b] = (point[a] - centre[a]) / radius;
      }
      return value;
    }

    /// Fits the frame to one more block. `volume` is that of the blocks so far, and grows.
    void take_in(const typename Blocks<dim>::Shape &shape, double &volume, const Grid<dim> &grid)
    {
      volume += shape.volume;
      if (volume > 0)
        centre += shape.volume / volume * (shape.centroid - centre);
      radius = std::max(std::pow(volume, 1. / dim), grid.smallest_spacing());
    }
  };

  /// The amplitudes of rigid modes that no restraint feels, from the sum of the restraints'
  /// squares.
  Dense null_space_of_gram(const Dense &gram);

  /// The motions that cost no energy, and would make the stiffness matrix singular.
  ///
  /// Blocks that joints hold together in all directions form a *cluster*. Clusters that joints tie
  /// in some directions only form a *group*, whose motions are found together. One spring for each
  /// motion removes it from the matrix. Under balanced loads the springs carry no force, so they
  /// change nothing but the rigid motion, which Displacement then sets by its own rule.
  template <int dim>
  class FreeMotions
  {
  public:
    static constexpr int n_modes = RigidFrame<dim>::n_modes;

    struct Cluster
    {
      RigidFrame<dim> frame;
      double largest_piece = 0;

      /// The free motions that move it are those from `first_motion` on, and each column holds the
      /// amplitudes of its rigid modes in one of them.
      int first_motion = 0;
      Dense motions;

      dealii::Tensor<1, dim> motion(int column, const dealii::Point<dim> &point) const;
    };

    struct Spring
    {
      Index<dim> cell;
      int piece;
      dealii::Point<dim> point;
      int direction;
    };

    /// A matrix before constraints: its product, from the known unknowns to the owned ones, and its
    /// diagonal.
    struct Stiffness
    {
      std::function<std::vector<double>(const std::vector<double> &)> times;
      const std::vector<double> &diagonal;
    };

    /// A motion that has energy in `given` is not free. Collective.
    FreeMotions(const SpaceData<dim> &space, const Body<dim> &body,
                const Constraints<dim> &constraints, const Stiffness *given = nullptr);

    int size() const { return n_motions; }
    const Cluster &cluster_of(const int block) const { return clusters[cluster_numbers[block]]; }

    /// Throws InputError if the owned forces, before constraints, do work in a free motion. They
    /// may be all that is left of larger ones, such as `largest_term`, that cancel. Collective.
    void check_balance(const double *forces, double largest_term) const;

    Blocks<dim> blocks;

    /// For each block: 1 if a side holds it in any direction, and otherwise 0.
    std::vector<double> touches_support;

    /// Sorted by cell.
    std::vector<Spring> springs;

    /// Held by no boundary and no joint, and thicker than the distance at which fractures merge.
    unsigned int n_free_blocks = 0;

    /// The rigid motions of the whole body that the boundary allows.
    Cluster whole;

  private:
    /// The work of forces in each motion and then in each of the whole body's, the sum of its
    /// terms' sizes, and the largest force.
    struct Work
    {
      std::vector<double> sums;
      std::vector<double> sizes;
      double largest = 0;
    };

    /// For owned forces, before constraints. Collective.
    Work work_of(const double *forces) const;

    void form_clusters(const Body<dim> &body, const Constraints<dim> &constraints);
    std::vector<std::vector<int>> find_motions(const Body<dim> &body,
                                               const Constraints<dim> &constraints);
    void drop_held_motions(const std::vector<std::vector<int>> &groups, const Stiffness &stiffness);
    void place_springs(const std::vector<std::vector<int>> &groups);

    const SpaceData<dim> &space;
    std::vector<int> cluster_numbers;
    std::vector<Cluster> clusters;
    int n_motions = 0;
  };
} // namespace msxfem
