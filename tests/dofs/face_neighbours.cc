// A finite volume on each fracture face, from what EnrichedDoFs offers alone.

#include "base/mpi.h"
#include "support/problem.h"

#include <msxfem/xfem/enriched_dofs.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

MSXFEM_TEST(faces_have_neighbours)
{
  // A trace of length 1 from side to side, which another crosses.
  const TwoLevelMesh<2> mesh(
      FractureNetwork<2>(cube<2>(0, 0.8, 8),
                         {fracture<2>({0, 0.1, 0.8, 0.7}), fracture<2>({0.33, 0.05, 0.36, 0.72})}),
      {{2, 2}}, MPI_COMM_WORLD);
  const EnrichedSpace<2> space(mesh);
  const EnrichedDoFs<2> dofs(space);
  std::vector<FracturePartId> ids;
  std::vector<FracturePartId> named;
  double length = 0;
  double n_crossing = 0;
  for (const auto &cell : dofs.dof_handler().active_cell_iterators())
    if (cell->is_locally_owned())
      for (const FractureFace<2> &face : dofs.fracture_faces(cell))
      {
        ids.push_back(face.id);
        for (const FractureNeighbour<2> &next : face.neighbours())
        {
          named.push_back(next.id);
          n_crossing += next.id.fracture != face.fracture ? 1 : 0;
          if (face.fracture == 0 && next.id.fracture == 0)
            length += next.measure * face.centroid.distance(next.middle);
        }
      }
  ids = mpi::all_gather(ids, MPI_COMM_WORLD);
  std::sort(ids.begin(), ids.end());
  check("each neighbour is one face of one rank",
        std::all_of(named.begin(), named.end(),
                    [&](const FracturePartId &id)
                    { return std::count(ids.begin(), ids.end(), id) == 1; }));
  check("four faces meet at the crossing", mpi::sum(n_crossing, MPI_COMM_WORLD) == 8);

  // The first face and the last are 1/8 long, and have no neighbour at the side.
  check_below("the way from the first centroid to the last, less 7/8",
              mpi::sum(length, MPI_COMM_WORLD) - 0.875, 1e-12);
}
