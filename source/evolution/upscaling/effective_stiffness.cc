#include "evolution/model.h"
#include "evolution/upscaling/load_cases.h"
#include "evolution/upscaling/voigt.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    typename EffectiveStiffness<dim>::Voigt to_voigt(const SymmetricTensor<4, dim> &tensor,
                                                     SymmetricTensor<2, dim> (*unit)(int))
    {
      typename EffectiveStiffness<dim>::Voigt matrix;
      for (std::size_t i = 0; i < matrix.size(); ++i)
        for (std::size_t j = 0; j <= i; ++j)
          matrix[i][j] = matrix[j][i] = unit(i) * (tensor * unit(j));
      return matrix;
    }
  } // namespace

  template <int dim>
  typename EffectiveStiffness<dim>::Voigt EffectiveStiffness<dim>::stiffness() const
  {
    return to_voigt(tensor, voigt_strain<dim>);
  }

  template <int dim>
  typename EffectiveStiffness<dim>::Voigt EffectiveStiffness<dim>::compliance() const
  {
    return to_voigt(invert(tensor), voigt_stress<dim>);
  }

  template <int dim>
  double EffectiveStiffness<dim>::young_modulus(const Tensor<1, dim> &direction) const
  {
    const SymmetricTensor<2, dim> stress =
        symmetrize(outer_product(direction, direction)) / direction.norm_square();
    return 1 / (stress * (invert(tensor) * stress));
  }

  template <int dim>
  EffectiveStiffness<dim>
  effective_stiffness(const EnrichedSpace<dim> &space, const Body<dim> &body,
                      const UpscalingSettings<dim> &settings, const SolverSettings &solver,
                      const typename EffectiveStiffness<dim>::Visitor &visit)
  {
    for (const Fracture<dim> &fracture : space.data().network().fractures())
      if (fracture.pressure.value_or(0) != 0)
        throw InputError("A fracture with its own pressure would load every case of an effective "
                         "stiffness. Build the network without the pressures.");
    const LoadCases<dim> cases(space.data().grid(), settings);
    Model<dim> model(space, cases.prepare(with_stiffness(body)), solver);
    std::vector<typename LoadCases<dim>::Means> means;
    for (int k = 0; k < cases.size; ++k)
    {
      model.set_loads(cases.loads(k));
      means.push_back(cases.measure(k, model.solve(), model));
      if (visit)
        visit(k, model.displacement());
    }
    return cases.result(means);
  }

#define INSTANTIATE(dim)                                                                           \
  template struct EffectiveStiffness<dim>;                                                         \
  template EffectiveStiffness<dim> effective_stiffness(                                            \
      const EnrichedSpace<dim> &, const Body<dim> &, const UpscalingSettings<dim> &,               \
      const SolverSettings &, const EffectiveStiffness<dim>::Visitor &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
