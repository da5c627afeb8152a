#include "evolution/growth/growing_body_data.h"

namespace msxfem
{
  GrowingBody::GrowingBody(TwoLevelMesh<2> mesh, Body<2> body, const Settings &settings)
      : implementation(std::make_unique<Implementation>(
            std::move(mesh), std::move(body),
            Model<2>::Settings{settings.solver, settings.tip_radius, settings.use_fe_values,
                               settings.tip_enrichment, true}))
  {
    data().equilibrium();
  }

  GrowingBody::GrowingBody(GrowingBody &&) noexcept = default;
  GrowingBody &GrowingBody::operator=(GrowingBody &&) noexcept = default;
  GrowingBody::~GrowingBody() = default;

  void GrowingBody::set_loads(Loads<2> loads)
  {
    data().set_loads(std::move(loads));
  }

  void GrowingBody::set_fractures(std::vector<Fracture<2>> fractures)
  {
    data().set_fractures(std::move(fractures));
  }

  void GrowingBody::revise_fractures(std::vector<Fracture<2>> fractures)
  {
    data().revise_fractures(std::move(fractures));
  }

  Balance GrowingBody::solve(const ContactSolver<2>::Monitor &monitor)
  {
    return data().solve({{}, {}, {}, monitor});
  }

  const FractureNetwork<2> &GrowingBody::network() const
  {
    return data().network();
  }

  const LinearSystem<2> &GrowingBody::system() const
  {
    return data().system();
  }

  const Displacement<2> &GrowingBody::displacement() const
  {
    return data().displacement();
  }

  ContactShares GrowingBody::shares() const
  {
    return data().equilibrium().shares();
  }

  int GrowingBody::n_coarse_unknowns() const
  {
    return data().equilibrium().method().n_coarse_unknowns();
  }

  double GrowingBody::rebuilt_fraction() const
  {
    return data().rebuilt_fraction;
  }
} // namespace msxfem
