#include "base/la/matrix.h"
#include "solver/direct/direct_solver.h"

#include <dmumps_c.h>

#include <algorithm>
#include <array>
#include <exception>
#include <optional>
#include <stdexcept>

namespace msxfem
{
  namespace
  {
    /// The matrix, the right-hand side and the solution all stay distributed. Amesos' interface
    /// would gather the vectors, and does not use the symmetry.
    class Mumps : public DirectSolver
    {
    public:
      explicit Mumps(MPI_Comm communicator) : communicator(communicator)
      {
        id.par = 1;
        id.sym = 1;
        id.comm_fortran = MPI_Comm_c2f(communicator);
        call(-1);
        control(1) = control(2) = control(3) = control(4) = 0; // silent
        control(13) = 1;  // the root without ScaLAPACK, which reports negative pivots
        control(18) = 3;  // distributed matrix
        control(20) = 10; // distributed right-hand side
        control(21) = 1;  // distributed solution
      }

      Mumps(const Mumps &) = delete;
      Mumps &operator=(const Mumps &) = delete;

      ~Mumps() override
      {
        // Freeing is collective, and an exception may be this rank's alone.
        if (std::uncaught_exceptions() > 0)
          return;
        id.job = -2;
        dmumps_c(&id);
      }

      bool factorise(const la::Matrix &matrix, const Options &options, const double shift)
      {
        std::vector<int> rows;
        std::vector<int> columns;
        std::vector<double> values;
        const std::size_t estimate = matrix.n_entries() * 0.51 + matrix.n_rows();
        rows.reserve(estimate);
        columns.reserve(estimate);
        values.reserve(estimate);
        const std::vector<int> places = matrix.column_places();
        map = la::Map::contiguous(matrix.n_rows(), communicator);
        for (int local = 0; local < matrix.n_rows(); ++local)
        {
          const la::Row row = matrix.row(local);
          const int i = map.global(local);
          own_rows.push_back(i + 1);
          for (int k = 0; k < row.size; ++k)
            if (const int j = places[row.columns[k]]; j <= i)
            {
              rows.push_back(i + 1);
              columns.push_back(j + 1);
              values.push_back(row.values[k] * (j == i ? 1 + shift : 1));
            }
        }
        id.n = matrix.rows().total_size();
        id.nnz_loc = values.size();
        id.irn_loc = rows.data();
        id.jcn_loc = columns.data();
        id.a_loc = values.data();
        control(7) = std::array{7, 2, 4}[int(options.ordering)]; // its own choice, AMF, PORD
        control(15) = options.block_size > 1 ? -options.block_size : 0;
        call(1);
        check();

        // Only a new factorisation gives a solve more room, so one is tried while the entries are
        // at hand. Every solve needs the same.
        const std::vector<double> trial(own_rows.size() + 1, 1.);
        for (;; control(14) = 2 * control(14) + 20)
        {
          call(2);
          if (status() == -10 || status() == -40 || (status() >= 0 && id.infog[11] > 0))
            return false;
          if (status() >= 0)
            substitute(trial.data());
          if (!needs_more_room() || control(14) >= 1000)
            break;
        }
        check();
        return true;
      }

      void solve(const la::Vector &b, la::Vector &x) override
      {
        substitute(b.data());
        check();
        if (!transfer)
        {
          std::vector<int> numbers(id.lsol_loc);
          std::transform(solution_rows.begin(), solution_rows.end() - 1, numbers.begin(),
                         [](const int row) { return row - 1; });
          transfer.emplace(map, la::Map::listed(numbers, communicator));
        }
        transfer->fetch(solution.data(), x.data());
      }

      std::size_t n_bytes() const override
      {
        return 2 * sizeof(double) * (id.info[8] >= 0 ? id.info[8] : -1000000LL * id.info[8]);
      }

    private:
      int &control(const int number) { return id.icntl[number - 1]; }
      int status() const { return id.infog[0]; }

      /// A workspace to factorise (-8, -9) or to solve (-11, -14), or a buffer to send (-17) or
      /// receive (-20), was estimated too small.
      bool needs_more_room() const
      {
        constexpr std::array codes = {-8, -9, -11, -14, -17, -20};
        return std::find(codes.begin(), codes.end(), status()) != codes.end();
      }

      void substitute(const double *right_hand_side)
      {
        const int n_solution = id.info[22];
        solution.resize(n_solution + 1);
        solution_rows.resize(n_solution + 1);
        id.nrhs = 1;
        id.nloc_rhs = id.lrhs_loc = own_rows.size();
        id.irhs_loc = own_rows.data();
        id.rhs_loc = const_cast<double *>(right_hand_side);
        id.lsol_loc = n_solution;
        id.isol_loc = solution_rows.data();
        id.sol_loc = solution.data();
        call(3);
      }

      void call(const int job)
      {
        id.job = job;
        dmumps_c(&id);
      }

      void check() const
      {
        if (status() == -5 || status() == -7 || status() == -13)
          throw std::bad_alloc();
        if (status() < 0)
          throw std::runtime_error("MUMPS failed with status " + std::to_string(status()));
      }

      MPI_Comm communicator;
      DMUMPS_STRUC_C id = {};
      std::vector<int> own_rows;
      std::vector<int> solution_rows;
      std::vector<double> solution;
      la::Map map;
      std::optional<la::Transfer> transfer;
    };
  } // namespace

  std::unique_ptr<DirectSolver> factorise_with_mumps(const la::Matrix &matrix,
                                                     const DirectSolver::Options &options,
                                                     const double shift)
  {
    auto solver = std::make_unique<Mumps>(matrix.communicator());
    return solver->factorise(matrix, options, shift) ? std::move(solver) : nullptr;
  }
} // namespace msxfem
