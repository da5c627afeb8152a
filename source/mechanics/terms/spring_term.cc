#include "mechanics/terms/term.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    class SpringTerm : public Term<dim>
    {
    public:
      explicit SpringTerm(const SystemData<dim> &system)
          : space(system.space), motions(system.motions)
      {
      }

      bool acts_on(const Index<dim> &cell, const SplitStiffness<dim> &) const override
      {
        const auto spring = first_spring(cell);
        return spring != motions.springs.end() && spring->cell == cell;
      }

      void add_to(Dense &matrix, CellBasis<dim> &basis, const SplitStiffness<dim> &rock) override
      {
        for (auto spring = first_spring(basis.cell());
             spring != motions.springs.end() && spring->cell == basis.cell(); ++spring)
        {
          basis.select(spring->piece);
          basis.evaluate(spring->point);
          const double k = rock.regular()[0][0][0][0] * std::pow(basis.piece().volume, 1. / dim) *
                           std::pow(space.grid().smallest_spacing(), dim - 3);
          for (const auto &a : basis.terms())
            for (const auto &b : basis.terms())
              matrix(dim * a.function + spring->direction, dim * b.function + spring->direction) +=
                  k * (basis.values[a.shape] * basis.values[b.shape]);
        }
      }

    private:
      typename decltype(FreeMotions<dim>::springs)::const_iterator
      first_spring(const Index<dim> &cell) const
      {
        return std::lower_bound(motions.springs.begin(), motions.springs.end(), cell,
                                [](const auto &a, const Index<dim> &b) { return a.cell < b; });
      }

      const SpaceData<dim> &space;
      const FreeMotions<dim> &motions;
    };
  } // namespace

  template <int dim>
  TermPointer<dim> spring_term(const SystemData<dim> &system)
  {
    return std::make_unique<SpringTerm<dim>>(system);
  }

  template TermPointer<2> spring_term(const SystemData<2> &);
  template TermPointer<3> spring_term(const SystemData<3> &);
} // namespace msxfem
