// Assembly = fe_values: the weak form as an hp cell loop.

#include "base/gram_matrix.h"
#include "base/mpi.h"
#include "mechanics/dofs/dof_data.h"
#include "mechanics/dofs/user_system.h"
#include "mechanics/matrix_builder.h"
#include "mechanics/terms/cell_matrix.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/hp/fe_values.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// FEValues on a cell's scalar FE_Enriched, of which each component of the displacement is a
    /// copy. The cells with a Gauss rule share theirs.
    template <int dim>
    class EnrichedValues
    {
    public:
      using Cell = typename EnrichedDoFs<dim>::Cell;
      using DoFCell = typename EnrichedDoFs<dim>::DoFCell;

      explicit EnrichedValues(const EnrichedDoFs<dim> &dofs)
          : dofs(dofs), mappings(MappingCartesian<dim>()),
            rules(QGauss<dim>(2), QGauss<dim>(4), QGauss<dim>(5), QGauss<dim>(6)),
            elements(dofs.data().scalar_elements()), shared(mappings, elements, rules, flags)
      {
      }

      const FEValues<dim> &in_rock(const DoFCell &cell)
      {
        if (dofs.has_gauss_quadrature(cell))
          return on_shared(cell, 0);
        const Quadrature<dim> rule = dofs.quadrature(cell);
        const auto is_near = [](const Point<dim> &a, const Point<dim> &b)
        { return a.distance_square(b) < 1e-20; };
        for (unsigned int k = 1; k < rules.size(); ++k)
          if (std::equal(rule.get_points().begin(), rule.get_points().end(),
                         rules[k].get_points().begin(), rules[k].get_points().end(), is_near))
            return on_shared(cell, k);
        return on_own(cell, rule, flags);
      }

      const FEValues<dim> &on_face(const typename FractureFace<dim>::Side &side)
      {
        return on_own(side.cell, side.quadrature, update_values | update_quadrature_points);
      }

    private:
      const FEValues<dim> &on_shared(const DoFCell &cell, const unsigned int rule)
      {
        shared.reinit(Cell(cell), rule, 0, cell->active_fe_index());
        return shared.get_present_fe_values();
      }

      const FEValues<dim> &on_own(const DoFCell &cell, const Quadrature<dim> &rule,
                                  const UpdateFlags needed)
      {
        own.emplace(mappings[0], elements[cell->active_fe_index()], rule, needed);
        own->reinit(Cell(cell));
        return *own;
      }

      const UpdateFlags flags = update_gradients | update_JxW_values;
      const EnrichedDoFs<dim> &dofs;
      hp::MappingCollection<dim> mappings;
      hp::QCollection<dim> rules;
      hp::FECollection<dim> elements;
      hp::FEValues<dim> shared;
      std::optional<FEValues<dim>> own;
    };

    /// Adds the rock and the joints to the lower triangle of a cell's matrix, over the unknowns
    /// that the constraints leave.
    template <int dim>
    class WeakForm
    {
    public:
      using DoFCell = typename EnrichedDoFs<dim>::DoFCell;

      explicit WeakForm(const EnrichedDoFs<dim> &dofs) : dofs(dofs), values(dofs) {}

      void add_rock(const DoFCell &cell, const SymmetricTensor<4, dim> &stiffness,
                    const CellBasis<dim> &basis, Dense &matrix)
      {
        const FEValues<dim> &fe_values = values.in_rock(cell);
        find_terms(cell, basis);
        apply_stiffness(stiffness, integrate_gradients(fe_values));

        // T^T K T, where T holds the constraints.
        half.reinit(part.n_rows, matrix.n_rows);
        for (const auto &[shape, component, row, weight] : terms)
        {
          const double *source = part.column(dim * shape + component);
          double *target = half.column(row);
          for (int i = 0; i < part.n_rows; ++i)
            target[i] += weight * source[i];
        }
        for (const auto &[shape, component, row, weight] : terms)
          for (int j = 0; j <= row; ++j)
            matrix(row, j) += weight * half(dim * shape + component, j);
      }

      void add_joint(const FractureFace<dim> &face, const FaceProperties<dim> &law,
                     const CellBasis<dim> &basis, Dense &matrix)
      {
        const int n_points = face.JxW.size();
        Dense jumps(matrix.n_rows, dim * n_points);
        const FEValues<dim> *fe_values = nullptr;
        for (const auto &[side, sign] : {std::pair(&face.below, -1.), std::pair(&face.above, 1.)})
        {
          fe_values = &values.on_face(*side);
          find_terms(side->cell, basis);
          for (const auto &[shape, component, row, weight] : terms)
            for (int q = 0; q < n_points; ++q)
              jumps(row, dim * q + component) +=
                  sign * weight * fe_values->shape_value(shapes[shape], q);
        }
        Dense tractions(jumps.n_rows, jumps.n_columns);
        for (int q = 0; q < n_points; ++q)
        {
          const Tensor<2, dim> stiffness =
              face.JxW[q] *
              law.stiffness(face.fracture, fe_values->quadrature_point(q), face.normal);
          for (int c = 0; c < dim; ++c)
            for (int k = 0; k < dim; ++k)
              for (int i = 0; i < jumps.n_rows; ++i)
                tractions(i, dim * q + c) += stiffness[c][k] * jumps(i, dim * q + k);
        }
        add_product(matrix, 1, "NT", jumps, tractions);
      }

    private:
      /// A row's function holds `weight` times one of `shapes`, in one component.
      struct Term
      {
        int shape;
        int component;
        int row;
        double weight;
      };

      void find_terms(const DoFCell &cell, const CellBasis<dim> &basis)
      {
        const FiniteElement<dim> &element = cell->get_fe();
        indices.resize(element.n_dofs_per_cell());
        cell->get_dof_indices(indices);
        dofs.data().find_parts(indices, basis, parts);
        terms.clear();
        shapes.clear();
        places.assign(indices.size() / dim, -1);
        for (const auto &[dof, row, weight] : parts)
        {
          const auto [copy, shape] = element.system_to_base_index(dof);
          if (places[shape] < 0)
          {
            places[shape] = shapes.size();
            shapes.push_back(shape);
          }
          terms.push_back({places[shape], int(copy.second), row, weight});
        }
      }

      /// The lower triangle of the integrals of all products of two derivatives of `shapes`. The
      /// stiffness is constant on a cell, so it can come in afterwards.
      const Dense &integrate_gradients(const FEValues<dim> &fe_values)
      {
        gram.reinit(dim * shapes.size());
        const int n_points = fe_values.n_quadrature_points;
        for (int first = 0; first < n_points; first += Lanes::width)
        {
          const auto point = [&](const int lane) { return std::min(first + lane, n_points - 1); };
          const Lanes weights = lanes::sqrt(
              lanes::each([&](const int lane)
                          { return first + lane < n_points ? fe_values.JxW(first + lane) : 0.; }));
          const GramMatrix::Column column = gram.column();
          for (unsigned int a = 0; a < shapes.size(); ++a)
          {
            const Tensor<1, dim> *gradients = &fe_values.shape_grad(shapes[a], 0);
            for (int k = 0; k < dim; ++k)
              column[dim * a + k] =
                  weights * lanes::each([&](const int lane) { return gradients[point(lane)][k]; });
          }
          gram.next();
        }
        return gram.finish();
      }

      /// Fills `part`.
      void apply_stiffness(const SymmetricTensor<4, dim> &stiffness, const Dense &products)
      {
        const Tensor<4, dim> c = stiffness;
        part.reinit(dim * shapes.size(), dim * shapes.size());
        for (int b = 0; b < part.n_rows; b += dim)
          for (int a = b; a < part.n_rows; a += dim)
          {
            Tensor<2, dim> block;
            for (int k = 0; k < dim; ++k)
              for (int l = 0; l < dim; ++l)
              {
                const double product = products(std::max(a + k, b + l), std::min(a + k, b + l));
                for (int i = 0; i < dim; ++i)
                  for (int j = 0; j < dim; ++j)
                    block[i][j] += c[i][k][j][l] * product;
              }
            for (int i = 0; i < dim; ++i)
              for (int j = 0; j < dim; ++j)
                part(a + i, b + j) = part(b + j, a + i) = block[i][j];
          }
      }

      const EnrichedDoFs<dim> &dofs;
      EnrichedValues<dim> values;
      std::vector<types::global_dof_index> indices;
      std::vector<DoFPart> parts;
      std::vector<Term> terms;

      /// The scalar shape functions that the constraints do not set to zero, and the place of each
      /// among those.
      std::vector<unsigned int> shapes;
      std::vector<int> places;
      GramMatrix gram;

      /// The rock's matrix over the components of `shapes`, and that times the constraints.
      Dense part;
      Dense half;
    };

    /// Ghost cells are assembled too, so that each rank completes its rows without messages.
    template <int dim>
    void loop_over_cells(const EnrichedDoFs<dim> &dofs, SystemData<dim> &system,
                         MatrixBuilder<dim> &builder)
    {
      const CutMesh<dim> &cut_mesh = system.space.mesh;
      const TwoLevelMesh<dim> &mesh = cut_mesh.mesh();
      const FaceProperties<dim> law(system.space.network(), system.body);
      WeakForm<dim> form(dofs);
      CellMatrix<dim> rest(system, TermKind::all & ~TermKind::weak_form);
      const CellBasis<dim> &basis = rest.basis;
      Dense &matrix = rest.matrix;
      for (const auto &cell : dofs.dof_handler().active_cell_iterators())
      {
        if (cell->is_artificial())
          continue;
        const Index<dim> index = dofs.data().index_of(cell);
        bool has_rows = false;
        for (int v = 0; v < CellBasis<dim>::n_vertices && !has_rows; ++v)
          has_rows = cut_mesh.owns(vertex_of(index, v));
        if (!has_rows)
          continue;

        const SplitStiffness<dim> rock = system.rock(index);
        rest.start(index);
        if (cut_mesh.has_rock(index))
          form.add_rock(cell, rock.regular(), basis, matrix);
        const auto is_joint = [&](const auto &patch) { return law.may_be_joint(patch.fracture); };
        if (basis.cut() &&
            std::any_of(basis.cut()->patches.begin(), basis.cut()->patches.end(), is_joint))
          for (const FractureFace<dim> &face : dofs.data().fracture_faces(cell))
            if (is_joint(face))
              form.add_joint(face, law, basis, matrix);
        for (int j = 0; j < matrix.n_rows; ++j)
          for (int i = 0; i < j; ++i)
            matrix(i, j) = matrix(j, i);
        rest.add_terms(rock);

        system.constraints.condense(basis, matrix);
        builder.add(basis, matrix);
        if (system.local_matrices && cell->is_locally_owned() &&
            !mesh.cells_in(mesh.coarse_cell_of(index)).grown(-1, -1).contains(index))
          keep_boundary_entries(mesh, basis, matrix,
                                (*system.local_matrices)[cut_mesh.owned_coarse_number(index)]);
      }
    }
  } // namespace

  template <int dim>
  std::shared_ptr<SystemData<dim>> assemble_with_fe_values(const EnrichedSpace<dim> &space,
                                                           Body<dim> body,
                                                           const bool keep_local_matrices)
  {
    auto system = std::make_shared<SystemData<dim>>(space.data(), std::move(body));
    if (keep_local_matrices)
      system->local_matrices.emplace(space.mesh().owned_coarse_cells().size());
    MatrixBuilder<dim> builder(space.data());
    {
      const EnrichedDoFs<dim> dofs(space);
      mpi::share_errors(space.mesh().communicator(),
                        [&] { loop_over_cells(dofs, *system, builder); });
    }
    if (system->faces)
      system->faces->keep_pattern(system->constraints, builder);
    system->matrix = builder.finish(system->scales);
    return system;
  }

  template std::shared_ptr<SystemData<2>> assemble_with_fe_values(const EnrichedSpace<2> &, Body<2>,
                                                                  bool);
  template std::shared_ptr<SystemData<3>> assemble_with_fe_values(const EnrichedSpace<3> &, Body<3>,
                                                                  bool);
} // namespace msxfem
