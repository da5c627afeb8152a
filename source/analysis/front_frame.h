#pragma once

#include "geometry/network_geometry.h"

#include <complex>

namespace msxfem
{
  /// Coordinates that follow a front near one of its points, where it is taken to be a circle.
  template <int dim>
  struct FrontFrame
  {
    struct Position
    {
      /// Ahead of the front, plus i times above the fracture.
      std::complex<double> z;

      /// Its rows are the axes there.
      dealii::Tensor<2, dim> axes;

      /// The curvature there of the lines along the front.
      double curvature;
    };

    Position locate(const dealii::Point<dim> &point) const;

    dealii::Point<dim> origin;
    dealii::Tensor<2, dim> axes;
    double curvature = 0;

    /// The root-mean-square distance of the front from the circle.
    double misfit = 0;
  };

  /// The tip, or points about `spacing` apart on a front, as segments of no length.
  template <int dim>
  std::vector<typename Front<dim>::Segment> sample_front(const Front<dim> &front, double spacing);

  /// Fits the part of a front within `reach` of one of its samples.
  template <int dim>
  FrontFrame<dim> fit_frame(const Front<dim> &front, const typename Front<dim>::Segment &sample,
                            double reach);

  /// Points with weights, about `step` apart, along the part of a front within `reach` of a point.
  /// For a tip, the tip with weight one.
  template <int dim>
  std::vector<std::pair<dealii::Point<dim>, double>>
  front_rule(const Front<dim> &front, const dealii::Point<dim> &centre, double reach, double step);
} // namespace msxfem
