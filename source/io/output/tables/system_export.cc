#include "io/output/tables/system_export.h"

#include "base/la/matrix.h"
#include "base/mpi.h"
#include "io/names.h"
#include "io/output/folder/earlier_results.h"
#include "io/output/number_text.h"
#include "mechanics/system_data.h"

namespace msxfem
{
  void write_matrix(const la::Matrix &matrix, ResultFolder &folder, const std::string &name)
  {
    const long long n_entries = mpi::sum(matrix.n_entries(), folder.communicator);
    folder.write_together(name,
                          [&](std::ostream &out)
                          {
                            if (mpi::rank(folder.communicator) == 0)
                              out << "%%MatrixMarket matrix coordinate real general\n% "
                                  << written_by_msxfem << '\n'
                                  << matrix.rows().total_size() << ' '
                                  << matrix.domain().total_size() << ' ' << n_entries << '\n';
                            for (int i = 0; i < matrix.n_rows(); ++i)
                            {
                              const la::Row row = matrix.row(i);
                              for (int k = 0; k < row.size; ++k)
                                out << matrix.rows().global(i) + 1 << ' '
                                    << matrix.columns().global(row.columns[k]) + 1 << ' '
                                    << exact(row.values[k]) << '\n';
                            }
                          });
  }

  void write_vector(const la::Vector &vector, ResultFolder &folder, const std::string &name)
  {
    folder.write_together(name,
                          [&](std::ostream &out)
                          {
                            if (mpi::rank(folder.communicator) == 0)
                              out << "%%MatrixMarket matrix array real general\n% "
                                  << written_by_msxfem << '\n'
                                  << vector.map().total_size() << " 1\n";
                            for (int i = 0; i < vector.size(); ++i)
                              out << exact(vector[i]) << '\n';
                          });
  }

  template <int dim>
  void write_unknowns(const LinearSystem<dim> &system, ResultFolder &folder)
  {
    const SystemData<dim> &data = system.data();
    const SpaceData<dim> &space = data.space;
    const auto write = [&](std::ostream &out)
    {
      if (mpi::rank(folder.communicator) == 0)
        out << (dim == 2 ? "x,y" : "x,y,z") << ",component,kind,scale\n";
      space.mesh.for_each_owned_node(
          [&](const Index<dim> &node, const int number)
          {
            std::string position;
            for (int axis = 0; axis < dim; ++axis)
              position += exact(space.grid().to_user(space.grid().node(node))[axis]) + ',';
            for (int i = 0; i < dim * space.n_functions(number); ++i)
              out << position << i % dim << ',' << kind_names[int(data.kind(number, i / dim))]
                  << ',' << exact(data.scales[dim * space.first_function(number) + i]) << '\n';
          });
    };
    folder.write_together("unknowns.csv", write);
  }

  template void write_unknowns(const LinearSystem<2> &, ResultFolder &);
  template void write_unknowns(const LinearSystem<3> &, ResultFolder &);
} // namespace msxfem
