#pragma once

#include <complex>
#include <optional>
#include <vector>

namespace msxfem::input
{
  /// A curve of a CAD drawing that is given by the points through which it passes.
  struct FitSpline
  {
    using Point = std::complex<double>;

    std::vector<Point> points;
    std::optional<Point> start_tangent, end_tangent;
    bool is_closed = false;

    /// Points along the cubic spline whose parameter is the length of the chords, with the given
    /// ones among them. An end without a tangent is not curved.
    std::vector<Point> sampled() const;
  };
} // namespace msxfem::input
