#pragma once

#include "base/lanes.h"
#include "geometry/network_geometry.h"

#include <complex>

namespace msxfem
{
  /// Coordinates that follow a front near one of its points, where it is taken to be a circle.
  template <int dim>
  struct FrontFrame
  {
    /// A `Number` is a double or Lanes.
    template <typename Number>
    struct Position
    {
      /// Ahead of the front, plus i times above the fracture.
      std::complex<Number> z;

      /// Its rows are the axes there.
      dealii::Tensor<2, dim, Number> axes;

      /// In those axes: the curvature there of the lines along the front, pointing away from their
      /// centre.
      dealii::Tensor<1, dim, Number> curvature;
    };

    template <typename Number>
    Position<Number> locate(const dealii::Tensor<1, dim, Number> &point) const;

    dealii::Point<dim> origin;
    dealii::Tensor<2, dim> axes;
    double curvature = 0;

    /// The direction away from the circle's centre, as x1 + i x2.
    std::complex<double> outward = 1;

    /// The root-mean-square distance of the front from the circle.
    double misfit = 0;

    /// The same for the angle between the fracture and x1.
    double twist = 0;
  };

  /// The tip, or points about `spacing` apart on a front, as segments of no length.
  template <int dim>
  std::vector<typename Front<dim>::Segment> sample_front(const Front<dim> &front, double spacing);

  /// Fits the part of a front within `reach` of one of its samples.
  template <int dim>
  FrontFrame<dim> fit_frame(const Front<dim> &front, const typename Front<dim>::Segment &sample,
                            double reach);

  template <int dim>
  struct FrontPoint
  {
    dealii::Point<dim> point;
    double weight;
    dealii::Tensor<1, dim> normal;
  };

  /// Points with weights, about `step` apart, along the part of a front within `reach` of a point.
  /// For a tip, the tip with weight one.
  template <int dim>
  std::vector<FrontPoint<dim>> front_rule(const Front<dim> &front, const dealii::Point<dim> &centre,
                                          double reach, double step);
} // namespace msxfem
