#include <msxfem/geometry/fracture.h>

namespace msxfem
{
  using namespace dealii;

  Fracture<3> disc(const Point<3> &centre, const Tensor<1, 3> &normal, const double radius,
                   const unsigned int n_vertices)
  {
    const Tensor<1, 3> n = normal / normal.norm();
    Tensor<1, 3> first;
    first[std::abs(n[0]) < 0.9 ? 0 : 1] = 1;
    first -= (first * n) * n;
    first /= first.norm();
    const Tensor<1, 3> second = cross_product_3d(n, first);

    const double step = 2 * numbers::PI / n_vertices;
    const double outer_radius = radius * std::sqrt(step / std::sin(step));
    Fracture<3> fracture;
    for (unsigned int i = 0; i < n_vertices; ++i)
      fracture.points.push_back(
          centre + outer_radius * (std::cos(i * step) * first + std::sin(i * step) * second));
    return fracture;
  }
} // namespace msxfem
