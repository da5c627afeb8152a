#include "io/output/fields.h"

#include "analysis/field/stress_recovery.h"
#include "base/mpi.h"
#include "io/output/vtu.h"

#include <msxfem/analysis/stress_measures.h>
#include <msxfem/io/write_fields.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    class FieldWriter
    {
    public:
      explicit FieldWriter(const Displacement<dim> &displacement)
          : displacement(displacement), system(displacement.system()), space(system.space),
            field(displacement), recovery(displacement),
            node_points(space.mesh.n_known_nodes(), -1),
            has_change(displacement.loads().initial_stress || displacement.origin())
      {
        if (displacement.origin())
          origin.emplace(*displacement.origin());
      }

      void add(const Index<dim> &cell, const int coarse_cell)
      {
        if (!space.mesh.has_rock(cell))
          return;
        const Point<dim> centre = space.mesh.rock_point(cell);
        const SplitStiffness<dim> rock = system.rock(cell);
        modulus = system.body.modulus ? system.body.modulus(space.grid().to_user(centre))
                                      : 1 / invert(rock.whole)[0][0][0][0];
        coarse = coarse_cell;
        field.basis.reinit(cell);
        for (int piece = 0; piece < field.basis.n_pieces(); ++piece)
        {
          field.select(piece);
          const Point<dim> centroid = field.basis.cut() ? field.basis.piece().centroid : centre;
          field.evaluate(centroid);
          const SymmetricTensor<2, dim> total = recovery.at(field, rock, centroid);
          stress = components<dim>(total);
          measures = stress_measures(displacement, space.grid().to_user(centroid), total);
          if (origin)
            measures.change = total - origin->go_to(cell, centroid, rock);
          if (field.basis.cut())
            add_piece();
          else
            add_whole_cell();
        }
      }

      void write(ResultFolder &folder, const std::string &name) const
      {
        const std::vector<std::string> names = component_names(dim);
        const int n = names.size();
        std::vector<VtuPiece::Array> arrays = {{"stress", stresses, n, names},
                                               {"modulus", moduli},
                                               {"coarse_cell", coarse_cells},
                                               {"principal_stress", principal_stresses, dim}};
        for (int k = 0; k < dim; ++k)
          arrays.emplace_back("principal_direction_" + std::to_string(k + 1), directions[k], 3);
        if (dim == 3 || system.body.out_of_plane_ratio)
          arrays.emplace_back("von_mises", von_mises);
        if (dim == 2 && system.body.out_of_plane_ratio)
          arrays.emplace_back("out_of_plane_stress", out_of_plane_stresses);
        if (displacement.loads().pore_stress)
          arrays.emplace_back("effective_stress", effective_stresses, n, names);
        if (has_change)
          arrays.emplace_back("stress_change", stress_changes, n, names);
        vtu.write(folder, name, {{"displacement", displacements, 3}}, arrays);
      }

    private:
      /// The state that displacements count from. Its fractures may be shorter.
      struct Origin
      {
        explicit Origin(const Displacement<dim> &state)
            : mesh(state.system().space.mesh), field(state), recovery(state)
        {
        }

        /// Selects the piece that holds a point, and returns the stress there.
        SymmetricTensor<2, dim> go_to(const Index<dim> &cell, const Point<dim> &point,
                                      const SplitStiffness<dim> &rock)
        {
          const CutCell<dim> *cut = mesh.cut_cell(cell);
          field.reinit(cell, cut ? cut->piece_at(point) : 0);
          field.evaluate(point);
          return recovery.at(field, rock, point);
        }

        const CutMesh<dim> &mesh;
        CellField<dim> field;
        StressRecovery<dim> recovery;
      };

      int add_point(const Point<dim> &point, Tensor<1, dim> value)
      {
        if (origin)
        {
          origin->field.evaluate(point);
          value -= origin->field.value;
        }
        VtuPiece::append(space.grid().to_user(point), vtu.points);
        VtuPiece::append(value, displacements);
        return vtu.n_points() - 1;
      }

      void end_cell(const VtuPiece::Shape shape)
      {
        vtu.end_cell(shape);
        stresses.insert(stresses.end(), stress.begin(), stress.end());
        moduli.push_back(modulus);
        coarse_cells.push_back(coarse);
        for (int k = 0; k < dim; ++k)
        {
          principal_stresses.push_back(measures.principal[k]);
          for (int axis = 0; axis < 3; ++axis)
            directions[k].push_back(axis < dim ? measures.directions[k][axis] : 0);
        }
        von_mises.push_back(measures.von_mises);
        if (dim == 2)
          out_of_plane_stresses.push_back(measures.out_of_plane);
        if (displacement.loads().pore_stress)
          for (const double value : components(measures.effective))
            effective_stresses.push_back(value);
        if (has_change)
          for (const double value : components(measures.change))
            stress_changes.push_back(value);
      }

      /// No fracture touches the cell, so its corners move with the nodes.
      void add_whole_cell()
      {
        for (int k = 0; k < (1 << dim); ++k)
        {
          const int v = k ^ ((k >> 1) & 1); // VTK goes round each face
          const int node = field.basis.node(v);
          if (node_points[node] < 0)
          {
            Tensor<1, dim> value;
            std::copy_n(&displacement.values()[dim * space.first_function(node)], dim, &value[0]);
            node_points[node] =
                add_point(space.grid().node(vertex_of(field.basis.cell(), v)), value);
          }
          vtu.connectivity.push_back(node_points[node]);
        }
        end_cell(dim == 2 ? VtuPiece::Shape::quadrilateral : VtuPiece::Shape::hexahedron);
      }

      /// As simplices with points of their own.
      void add_piece()
      {
        const Piece<dim> &piece = field.basis.piece();
        const double tolerance = 1e-2 * Tolerances(space.grid()).on_plane;
        const int first = vtu.n_points();
        vertices.clear();
        const auto number = [&](const Point<dim> &point) -> int
        {
          for (std::size_t i = 0; i < vertices.size(); ++i)
            if (vertices[i].distance_square(point) <= tolerance * tolerance)
              return i;
          field.evaluate(point);
          vertices.push_back(point);
          return add_point(point, field.value) - first;
        };
        number(piece.faces[0].facet[0]);
        for (const auto &face : piece.faces)
        {
          boost::container::small_vector<int, 8> corners;
          for (const Point<dim> &point : face.facet)
            corners.push_back(number(point));
          if (std::find(corners.begin(), corners.end(), 0) != corners.end())
            continue;
          for (std::size_t i = dim - 1; i < corners.size(); ++i)
          {
            std::array<int, dim> base;
            Tensor<2, dim> edges;
            for (int k = 0; k < dim; ++k)
            {
              base[k] = corners[k == 0 ? 0 : i + 1 - k];
              edges[k] = vertices[base[k]] - vertices[0];
            }
            if (determinant(edges) < 0)
              std::swap(base[0], base[1]);
            vtu.connectivity.push_back(first);
            for (const int corner : base)
              vtu.connectivity.push_back(first + corner);
            end_cell(dim == 2 ? VtuPiece::Shape::triangle : VtuPiece::Shape::tetrahedron);
          }
        }
      }

      const Displacement<dim> &displacement;
      const SystemData<dim> &system;
      const SpaceData<dim> &space;
      CellField<dim> field;
      StressRecovery<dim> recovery;
      std::vector<int> node_points;
      bool has_change;
      std::optional<Origin> origin;
      std::vector<Point<dim>> vertices;

      std::array<double, dim *(dim + 1) / 2> stress = {};
      StressMeasures<dim> measures;
      double modulus = 0;
      int coarse = 0;

      VtuPiece vtu;
      std::vector<double> displacements;
      std::vector<float> stresses;
      std::vector<float> moduli;
      std::vector<std::int32_t> coarse_cells;
      std::vector<float> principal_stresses, von_mises, out_of_plane_stresses;
      std::array<std::vector<float>, dim> directions;
      std::vector<float> effective_stresses, stress_changes;
    };
  } // namespace

  template <int dim>
  void write_fields(const Displacement<dim> &displacement, const IndexBox<dim> &range,
                    ResultFolder &folder, const std::string &name)
  {
    const TwoLevelMesh<dim> &mesh = displacement.system().space.mesh.mesh();
    FieldWriter<dim> writer(displacement);
    mpi::share_errors(mesh.communicator(),
                      [&]
                      {
                        for (const Index<dim> &coarse : mesh.owned_coarse_cells())
                          for (const Index<dim> &cell : mesh.cells_in(coarse).within(range))
                            writer.add(cell, mesh.coarse_cells().position(coarse));
                      });
    writer.write(folder, name);
  }

  template <int dim>
  void write_fields(const Displacement<dim> &displacement, const std::string &directory,
                    const std::string &name)
  {
    const SpaceData<dim> &space = displacement.system().space;
    ResultFolder folder(directory, space.communicator());
    write_fields(displacement, space.grid().cells(), folder, name);
    folder.commit();
  }

#define INSTANTIATE(dim)                                                                           \
  template void write_fields(const Displacement<dim> &, const IndexBox<dim> &, ResultFolder &,     \
                             const std::string &);                                                 \
  template void write_fields(const Displacement<dim> &, const std::string &, const std::string &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
