#include "mechanics/rock/piece_matrix.h"
#include "mechanics/terms/term.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    class RockTerm : public Term<dim>
    {
    public:
      explicit RockTerm(const SystemData<dim> &) {}

      bool acts_on(const Index<dim> &, const SplitStiffness<dim> &) const override { return true; }

      void add_to(Dense &matrix, CellBasis<dim> &basis, const SplitStiffness<dim> &rock) override
      {
        const SymmetricTensor<4, dim> stiffness = rock.regular();
        for (int p = 0; p < basis.n_pieces(); ++p)
        {
          if (p > 0)
            basis.select(p);
          const bool is_ordinary = basis.is_whole() && !basis.has_tips();
          if (!is_ordinary || !whole_cell)
          {
            basis.make_rule(Accuracy::full, rule);
            (is_ordinary ? whole_cell.emplace() : piece).integrate(basis, rule);
          }
          (is_ordinary ? *whole_cell : piece).add_to(matrix, basis, stiffness);
        }
      }

    private:
      Rule<dim> rule;
      PieceMatrix<dim> piece;
      std::optional<PieceMatrix<dim>> whole_cell;
    };

    template <int dim>
    class DilatationTerm : public Term<dim>
    {
    public:
      explicit DilatationTerm(const SystemData<dim> &system) : dilatation(system.space) {}

      bool acts_on(const Index<dim> &, const SplitStiffness<dim> &rock) const override
      {
        return rock.excess > 0;
      }

      void add_to(Dense &matrix, CellBasis<dim> &basis, const SplitStiffness<dim> &rock) override
      {
        dilatation.reinit(basis.cell());
        dilatation.add_to(matrix, rock.excess);
      }

    private:
      MeanDilatation<dim> dilatation;
    };

    template <int dim>
    class SliverTerm : public Term<dim>
    {
    public:
      explicit SliverTerm(const SystemData<dim> &system) : space(system.space) {}

      bool acts_on(const Index<dim> &, const SplitStiffness<dim> &) const override { return true; }

      void add_to(Dense &matrix, CellBasis<dim> &basis, const SplitStiffness<dim> &) override
      {
        if (basis.is_plain())
          return;
        for (int v = 0; v < CellBasis<dim>::n_vertices; ++v)
          for (int i = dim * (basis.first_function(v) + space.first_raised(basis.node(v)));
               i < dim * basis.first_function(v + 1); ++i)
            matrix(i, i) *= space.diagonal_factor(basis.node(v));
      }

    private:
      const SpaceData<dim> &space;
    };
  } // namespace

  template <int dim>
  TermPointer<dim> rock_term(const SystemData<dim> &system)
  {
    return std::make_unique<RockTerm<dim>>(system);
  }

  template <int dim>
  TermPointer<dim> dilatation_term(const SystemData<dim> &system)
  {
    return std::make_unique<DilatationTerm<dim>>(system);
  }

  template <int dim>
  TermPointer<dim> sliver_term(const SystemData<dim> &system)
  {
    return std::make_unique<SliverTerm<dim>>(system);
  }

  template TermPointer<2> rock_term(const SystemData<2> &);
  template TermPointer<3> rock_term(const SystemData<3> &);
  template TermPointer<2> dilatation_term(const SystemData<2> &);
  template TermPointer<3> dilatation_term(const SystemData<3> &);
  template TermPointer<2> sliver_term(const SystemData<2> &);
  template TermPointer<3> sliver_term(const SystemData<3> &);
} // namespace msxfem
