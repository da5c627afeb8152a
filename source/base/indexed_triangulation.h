#pragma once

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_description.h>

#include <unordered_map>

namespace msxfem
{
  /// Finds a cell by its id in constant time. deal.II searches for it in each comparison while it
  /// sorts the cells, which is nearly half the cost of a triangulation that is not refined.
  template <int dim>
  class IndexedTriangulation : public dealii::parallel::fullydistributed::Triangulation<dim>
  {
  public:
    using Base = dealii::parallel::fullydistributed::Triangulation<dim>;
    using Base::create_triangulation;

    explicit IndexedTriangulation(MPI_Comm communicator) : Base(communicator) {}

    void create_triangulation(
        const dealii::TriangulationDescription::Description<dim, dim> &description) override
    {
      const auto &ids = description.coarse_cell_index_to_coarse_cell_id;
      indices.clear();
      indices.reserve(ids.size());
      for (unsigned int i = 0; i < ids.size(); ++i)
        indices.emplace(ids[i], i);
      Base::create_triangulation(description);
    }

  private:
    unsigned int
    coarse_cell_id_to_coarse_cell_index(const dealii::types::coarse_cell_id id) const override
    {
      const auto found = indices.find(id);
      return found == indices.end() ? dealii::numbers::invalid_unsigned_int : found->second;
    }

    std::unordered_map<dealii::types::coarse_cell_id, unsigned int> indices;
  };
} // namespace msxfem
