#include "mechanics/terms/term.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    class JointTerm : public Term<dim>
    {
    public:
      explicit JointTerm(const SystemData<dim> &system)
          : mesh(system.space.mesh), law(system.space.network(), system.body),
            patch_basis(system.space)
      {
      }

      bool acts_on(const Index<dim> &cell, const SplitStiffness<dim> &) const override
      {
        return mesh.cut_cell(cell) != nullptr;
      }

      void add_to(Dense &matrix, CellBasis<dim> &basis, const SplitStiffness<dim> &) override
      {
        if (basis.is_plain() || !basis.cut())
          return;
        std::vector<int> active;
        for (const auto &patch : basis.cut()->patches)
        {
          if (!law.may_be_joint(patch.fracture))
            continue;
          patch_basis.reinit(*basis.cut(), patch);
          const Rule<dim> &points = patch_basis.rule;
          Dense jumps(basis.n_functions(), points.size());
          for (std::size_t q = 0; q < points.size(); ++q)
          {
            patch_basis.evaluate(points[q].point);
            std::copy(patch_basis.jumps.begin(), patch_basis.jumps.end(), jumps.column(q));
          }

          // Most functions are continuous across the patch. No jump is too small to count, since a
          // function on a sliver is as small.
          active.clear();
          for (int f = 0; f < jumps.n_rows; ++f)
            for (int q = 0; q < jumps.n_columns && (active.empty() || active.back() != f); ++q)
              if (jumps(f, q) != 0)
                active.push_back(f);

          for (const auto &term : FaceProperties<dim>::terms(patch.normal))
          {
            Dense weighted(active.size(), points.size());
            for (int q = 0; q < weighted.n_columns; ++q)
            {
              const double k = (law.*term.stiffness)(patch.fracture, points[q].point);
              for (int a = 0; a < weighted.n_rows; ++a)
                weighted(a, q) = std::sqrt(k * points[q].weight) * jumps(active[a], q);
            }
            const Dense products = product("NT", weighted, weighted);
            for (int b = 0; b < products.n_rows; ++b)
              for (int j = 0; j < dim; ++j)
                for (int a = 0; a < products.n_rows; ++a)
                  for (int i = 0; i < dim; ++i)
                    matrix(dim * active[a] + i, dim * active[b] + j) +=
                        products(std::max(a, b), std::min(a, b)) * term.projector[i][j];
          }
        }
      }

    private:
      const CutMesh<dim> &mesh;
      FaceProperties<dim> law;
      PatchBasis<dim> patch_basis;
    };

    template <int dim>
    class ContactTerm : public Term<dim>
    {
    public:
      explicit ContactTerm(const SystemData<dim> &system) : system(system) {}

      bool acts_on(const Index<dim> &cell, const SplitStiffness<dim> &) const override
      {
        return system.faces && system.space.mesh.cut_cell(cell) != nullptr;
      }

      void add_to(Dense &matrix, CellBasis<dim> &basis, const SplitStiffness<dim> &) override
      {
        system.faces->add_stuck(basis, matrix);
      }

    private:
      const SystemData<dim> &system;
    };
  } // namespace

  template <int dim>
  TermPointer<dim> joint_term(const SystemData<dim> &system)
  {
    return std::make_unique<JointTerm<dim>>(system);
  }

  template <int dim>
  TermPointer<dim> contact_term(const SystemData<dim> &system)
  {
    return std::make_unique<ContactTerm<dim>>(system);
  }

  template TermPointer<2> joint_term(const SystemData<2> &);
  template TermPointer<3> joint_term(const SystemData<3> &);
  template TermPointer<2> contact_term(const SystemData<2> &);
  template TermPointer<3> contact_term(const SystemData<3> &);
} // namespace msxfem
