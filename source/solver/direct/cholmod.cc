#include "base/la/matrix.h"
#include "solver/direct/direct_solver.h"

#include <cholmod.h>

#include <algorithm>
#include <array>
#include <stdexcept>

namespace msxfem
{
  namespace
  {
    class Cholmod : public DirectSolver
    {
    public:
      Cholmod()
      {
        cholmod_l_start(&common);
        common.print = 0;
        common.final_ll = true;
        common.quick_return_if_not_posdef = true;
      }

      Cholmod(const Cholmod &) = delete;
      Cholmod &operator=(const Cholmod &) = delete;

      ~Cholmod() override
      {
        cholmod_l_free_sparse(&lower, &common);
        cholmod_l_free_factor(&factor, &common);
        for (cholmod_dense *&vector : work)
          cholmod_l_free_dense(&vector, &common);
        cholmod_l_finish(&common);
      }

      bool factorise(const la::Matrix &matrix, const Ordering ordering, const double shift)
      {
        copy_triangle(matrix, shift);
        if (ordering != Ordering::automatic)
        {
          common.nmethods = 1;
          common.method[0].ordering =
              ordering == Ordering::minimum_degree ? CHOLMOD_AMD : CHOLMOD_METIS;
        }
        factor = cholmod_l_analyze(lower, &common);
        check();
        cholmod_l_factorize(lower, factor, &common);
        check();
        const bool is_definite = common.status != CHOLMOD_NOT_POSDEF;
        cholmod_l_free_sparse(&lower, &common);
        cholmod_l_free_work(&common);
        return is_definite;
      }

      void solve(const la::Vector &b, la::Vector &x) override
      {
        const std::size_t n = b.size();
        cholmod_dense view{
            n, 1, n, n, const_cast<double *>(b.data()), nullptr, CHOLMOD_REAL, CHOLMOD_DOUBLE};
        cholmod_l_solve2(CHOLMOD_A, factor, &view, nullptr, &work[0], nullptr, &work[1], &work[2],
                         &common);
        check();
        std::copy_n(static_cast<const double *>(work[0]->x), n, x.data());
      }

      std::size_t n_bytes() const override
      {
        return 2 * sizeof(double) * (factor->is_super ? factor->xsize : factor->nzmax);
      }

    private:
      void check() const
      {
        if (common.status == CHOLMOD_OUT_OF_MEMORY || common.status == CHOLMOD_TOO_LARGE)
          throw std::bad_alloc();
        if (common.status < 0)
          throw std::runtime_error("CHOLMOD failed with status " + std::to_string(common.status));
      }

      /// The rows of the lower triangle are the columns of the upper one.
      void copy_triangle(const la::Matrix &matrix, const double shift)
      {
        const int n = matrix.n_rows();
        const std::vector<int> places = matrix.column_places();
        std::size_t n_entries = 0;
        for (int i = 0; i < n; ++i)
        {
          const la::Row row = matrix.row(i);
          n_entries += std::count_if(row.columns, row.columns + row.size,
                                     [&](const int j) { return places[j] <= i; });
        }
        lower = cholmod_l_allocate_sparse(n, n, n_entries, false, true, 1, CHOLMOD_REAL, &common);
        check();
        auto *starts = static_cast<SuiteSparse_long *>(lower->p);
        SuiteSparse_long next = 0;
        for (int i = 0; i < n; ++i)
        {
          const la::Row row = matrix.row(i);
          for (int k = 0; k < row.size; ++k)
            if (const int j = places[row.columns[k]]; j <= i)
            {
              static_cast<SuiteSparse_long *>(lower->i)[next] = j;
              static_cast<double *>(lower->x)[next++] = row.values[k] * (j == i ? 1 + shift : 1);
            }
          starts[i + 1] = next;
        }
      }

      cholmod_common common = {};
      cholmod_sparse *lower = nullptr;
      cholmod_factor *factor = nullptr;
      std::array<cholmod_dense *, 3> work = {};
    };
  } // namespace

  std::unique_ptr<DirectSolver> factorise_with_cholmod(const la::Matrix &matrix,
                                                       const DirectSolver::Options &options,
                                                       const double shift)
  {
    auto solver = std::make_unique<Cholmod>();
    return solver->factorise(matrix, options.ordering, shift) ? std::move(solver) : nullptr;
  }
} // namespace msxfem
