#include "mechanics/contact/faces/patch_ghosts.h"

#include "base/mpi.h"

namespace msxfem
{
  template <int dim>
  PatchGhosts<dim>::PatchGhosts(const SpaceData<dim> &space, const ContactFaces<dim> &faces)
      : is_alone(mpi::size(space.communicator()) == 1)
  {
    if (is_alone)
      return;
    for (std::size_t p = 0; p < faces.patches.size(); ++p)
      (space.mesh.owns(faces.patches[p].cell->index) ? owned : ghosts).push_back(p);
    const la::Map numbers = la::Map::contiguous(owned.size(), space.communicator());

    // A cell's lowest node has the same owner, and carries the number of the cell's first patch.
    const auto carrier = [&](const std::size_t p)
    { return dim * space.first_function(space.mesh.number(faces.patches[p].cell->index)); };
    std::vector<double> firsts(space.n_owned_unknowns());
    for (int i = int(owned.size()) - 1; i >= 0; --i)
      firsts[carrier(owned[i])] = numbers.global(i);
    firsts = space.with_ghosts(firsts.data());

    std::vector<int> listed;
    listed.reserve(ghosts.size());
    for (const std::size_t p : ghosts)
      listed.push_back(int(firsts[carrier(p)]) +
                       int(p - faces.patches_of(faces.patches[p].cell->index).first));
    transfer = la::Transfer(la::Map::listed(listed, space.communicator()), numbers);
  }

  template <int dim>
  void PatchGhosts<dim>::update(std::vector<dealii::Tensor<1, dim>> &values,
                                const int n_per_patch) const
  {
    std::vector<double> sent(owned.size());
    std::vector<double> received(ghosts.size());
    for (int k = 0; k < dim * n_per_patch && !is_alone; ++k)
    {
      const auto value = [&](const std::size_t p) -> double &
      { return values[n_per_patch * p + k / dim][k % dim]; };
      std::transform(owned.begin(), owned.end(), sent.begin(), value);
      transfer.fetch(sent.data(), received.data());
      for (std::size_t i = 0; i < ghosts.size(); ++i)
        value(ghosts[i]) = received[i];
    }
  }

  template class PatchGhosts<2>;
  template class PatchGhosts<3>;
} // namespace msxfem
