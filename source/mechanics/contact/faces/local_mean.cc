#include "mechanics/contact/faces/local_mean.h"

#include <unordered_map>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// A flat face says nothing of the stress along it. Faces count as flat while the square of the
    /// angle between them is below about this.
    constexpr double flatness = 0.03;

    /// The inverse of a tensor with eigenvalues from 0 to 1, on those well above `flatness`: six
    /// steps of Tikhonov's iteration.
    template <int dim>
    SymmetricTensor<4, dim> filtered_inverse(const SymmetricTensor<4, dim> &tensor)
    {
      const SymmetricTensor<4, dim> once = invert(tensor + flatness * identity_tensor<dim>());
      SymmetricTensor<4, dim> result = once;
      for (int step = 1; step < 6; ++step)
        result = once + flatness * (once * result);
      return result;
    }
  } // namespace

  template <int dim>
  template <typename Visitor>
  void LocalMean<dim>::for_each_pair(const Visitor &visit) const
  {
    for (std::size_t q = 0; q < faces.n_points(); ++q)
    {
      const auto &patch = faces.patches[q / dim];
      if (patch.weight == 0)
        continue;
      Tensor<1, dim> within = patch.points[q % dim] - grid.node(patch.cell->index);
      for (int axis = 0; axis < dim; ++axis)
        within[axis] = std::clamp(within[axis] / grid.spacing(axis), 0., 1.);
      for (int v = 0; v < (1 << dim); ++v)
      {
        double shape = 1;
        for (int axis = 0; axis < dim; ++axis)
          shape *= (v >> axis & 1) == 1 ? within[axis] : 1 - within[axis];
        visit(q, patch, fit_numbers[q / dim][v], shape);
      }
    }
  }

  template <int dim>
  LocalMean<dim>::LocalMean(const SpaceData<dim> &space, const ContactFaces<dim> &faces)
      : ghosts(space, faces), grid(space.grid()), faces(faces), fit_numbers(faces.patches.size())
  {
    const std::vector<int> &surfaces = space.network().geometry().surfaces;
    std::unordered_map<std::size_t, int> numbers;
    for (std::size_t p = 0; p < faces.patches.size(); ++p)
      for (int v = 0; v < (1 << dim); ++v)
      {
        const auto &patch = faces.patches[p];
        const std::size_t key =
            surfaces.size() * space.mesh.number(vertex_of(patch.cell->index, v)) +
            surfaces[patch.geometry->fracture];
        fit_numbers[p][v] = numbers.try_emplace(key, numbers.size()).first->second;
      }

    std::vector<double> totals(numbers.size());
    std::vector<SymmetricTensor<2, dim>> fabrics(numbers.size());
    for_each_pair(
        [&](std::size_t, const auto &patch, const int fit, const double shape)
        {
          const Tensor<1, dim> &normal = patch.geometry->normal;
          totals[fit] += patch.weight * shape;
          fabrics[fit] += patch.weight * shape * symmetrize(outer_product(normal, normal));
        });
    inverses.resize(numbers.size());
    for (std::size_t fit = 0; fit < inverses.size(); ++fit)
    {
      if (totals[fit] == 0)
        continue;
      // It takes a stress S to the symmetric part of the mean of (S n) n^T.
      const SymmetricTensor<2, dim> a = fabrics[fit] / (4 * totals[fit]);
      SymmetricTensor<4, dim> equations;
      for (int i = 0; i < dim; ++i)
        for (int j = 0; j <= i; ++j)
          for (int k = 0; k < dim; ++k)
            for (int l = 0; l <= k; ++l)
              equations[i][j][k][l] =
                  (i == k) * a[j][l] + (i == l) * a[j][k] + (j == k) * a[i][l] + (j == l) * a[i][k];
      inverses[fit] = filtered_inverse(equations) / totals[fit];
    }
  }

  template <int dim>
  typename LocalMean<dim>::Vectors LocalMean<dim>::fitted(const Vectors &tractions) const
  {
    std::vector<SymmetricTensor<2, dim>> stresses(inverses.size());
    for_each_pair(
        [&](const std::size_t q, const auto &patch, const int fit, const double shape)
        {
          stresses[fit] += symmetrize(
              outer_product(patch.weight * shape * tractions[q], patch.geometry->normal));
        });
    for (std::size_t fit = 0; fit < stresses.size(); ++fit)
      stresses[fit] = inverses[fit] * stresses[fit];
    Vectors means(tractions.size());
    for_each_pair([&](const std::size_t q, const auto &patch, const int fit, const double shape)
                  { means[q] += shape * (stresses[fit] * patch.geometry->normal); });
    ghosts.update(means, dim);
    return means;
  }

  template class LocalMean<2>;
  template class LocalMean<3>;
} // namespace msxfem
