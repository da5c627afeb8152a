#include "solver/coarse/multiscale.h"
#include "solver/smoothers/band_smoother.h"
#include "solver/smoothers/conjugate_gradients.h"
#include "solver/smoothers/ilu_smoother.h"
#include "solver/smoothers/patch_smoother.h"

#include <msxfem/solver/solver.h>

namespace msxfem
{
  namespace
  {
    using Iterate = std::function<const Epetra_Vector &()>;

    /// In 3D the band holds most unknowns, and its factor is nearly a direct solver's.
    bool uses_band(const SolverSettings &settings, const int dim)
    {
      return settings.smoother == Smoother::automatic
                 ? dim == 2 && settings.coarse_space == CoarseSpace::vertex
                 : settings.smoother == Smoother::band;
    }

    /// Counts the iterations of one solve, and decides when they end.
    struct Progress
    {
      const SolverSettings &settings;
      const Solver::Monitor &monitor;
      double reference;
      unsigned int iterations = 0;

      bool is_open(const double residual) const
      {
        return residual > settings.tolerance * reference && iterations < settings.max_iterations;
      }

      bool count(const double residual, const Iterate &iterate)
      {
        ++iterations;
        if (monitor)
          monitor(iterations, residual / reference, iterate);
        return is_open(residual);
      }
    };
  } // namespace

  struct Solver::Implementation
  {
    Implementation(const Epetra_CrsMatrix &matrix, Wirebasket wirebasket,
                   const SolverSettings &settings)
        : matrix(matrix), settings(settings)
    {
      if (settings.method == Method::direct)
      {
        direct = DirectSolver::create(matrix);
        return;
      }
      const bool is_cg = settings.method == Method::cg;
      if (is_cg && uses_band(settings, wirebasket.grid.dim))
        band = std::make_unique<BandSmoother>(matrix, wirebasket.labels);
      multiscale = std::make_unique<Multiscale>(matrix, wirebasket, settings);
      if (is_cg && !band)
        patches = std::make_unique<PatchSmoother>(multiscale->skeleton, multiscale->schur);
      else
        multiscale->prolongation();
      if (settings.method == Method::ims)
        ilu = std::make_unique<IluSmoother>(matrix);
    }

    Multiscale &levels() const
    {
      if (!multiscale)
        throw std::logic_error("A direct solver has no coarse space.");
      return *multiscale;
    }

    /// Returns whether the residual is as small as double precision allows.
    bool solve_directly(const Epetra_Vector &f, Epetra_Vector &d, Epetra_Vector &r) const
    {
      Epetra_Vector correction(f.Map());
      d.PutScalar(0.);
      r = f;
      for (int refinement = 0; refinement < 4 && norm(r) > settings.tolerance * norm(f);
           ++refinement)
      {
        direct->solve(r, correction);
        d.Update(1., correction, 1.);
        compute_residual(matrix, f, d, r);
      }
      return norm(r) <= 1e-14 * norm(d);
    }

    /// The paper's iteration: a coarse correction, and then n_s steps of ILU(0).
    void iterate_two_stages(const Epetra_Vector &f, Epetra_Vector &d, Epetra_Vector &r,
                            Progress &progress) const
    {
      do
      {
        multiscale->correct(multiscale->prolongation(), r, d);
        compute_residual(matrix, f, d, r);
        for (unsigned int step = 0; ilu && step < settings.smoothing_steps; ++step)
          ilu->step(r, d);
      } while (progress.count(norm(r), [&]() -> const Epetra_Vector & { return d; }) && ilu);
    }

    /// Sweep, band, coarse, band, sweep.
    void precondition_with_band(const Epetra_Vector &r, Epetra_Vector &z) const
    {
      Epetra_Vector rest(r.Map(), false);
      const auto remaining = [&]() -> const Epetra_Vector &
      {
        compute_residual(matrix, r, z, rest);
        return rest;
      };
      z.PutScalar(0.);
      band->sweep(r, z);
      band->solve_band(remaining(), z);
      multiscale->correct(multiscale->prolongation(), remaining(), z);
      band->solve_band(remaining(), z);
      band->sweep(remaining(), z);
    }

    void iterate_with_band(Epetra_Vector &d, Epetra_Vector &r, Progress &progress) const
    {
      conjugate_gradients(
          [&](const Epetra_Vector &x, Epetra_Vector &y) { matrix.Multiply(false, x, y); },
          [&](const Epetra_Vector &x, Epetra_Vector &y) { precondition_with_band(x, y); }, r, d,
          [&](const double residual)
          {
            return progress.count(residual, [&]() -> const Epetra_Vector & { return d; });
          });
    }

    /// x = the coarse solution for g, and g = what is left.
    void deflate(Epetra_Vector &g, Epetra_Vector &x) const
    {
      Epetra_Vector product(g.Map(), false);
      x.PutScalar(0.);
      multiscale->correct(*multiscale->skeleton_prolongation, g, x);
      multiscale->schur.multiply(x, product);
      g.Update(-1., product, 1.);
    }

    /// Patches, then coarse. On deflated residuals this equals the symmetric coarse, patches,
    /// coarse, since its first step has nothing to do.
    void precondition_skeleton(const Epetra_Vector &g, Epetra_Vector &z) const
    {
      patches->apply(g, z);
      multiscale->complete(g, z);
    }

    /// With the interiors solved, the residual is zero there and stays so. The iteration then needs
    /// only the skeleton, and the interiors follow at its end.
    void iterate_on_skeleton(const Epetra_Vector &f, Epetra_Vector &d, Epetra_Vector &r,
                             Progress &progress) const
    {
      const Skeleton &skeleton = multiscale->skeleton;
      Epetra_Vector g(*skeleton.map);
      Epetra_Vector x(*skeleton.map);
      skeleton.extract(r, g);
      deflate(g, x);

      std::unique_ptr<Epetra_Vector> current;
      const Iterate iterate = [&]() -> const Epetra_Vector &
      {
        current = std::make_unique<Epetra_Vector>(d);
        skeleton.add(x, *current);
        multiscale->solve_interiors(f, *current, r);
        return *current;
      };
      if (progress.is_open(norm(g)))
        conjugate_gradients(
            [&](const Epetra_Vector &v, Epetra_Vector &y) { multiscale->schur.multiply(v, y); },
            [&](const Epetra_Vector &v, Epetra_Vector &y) { precondition_skeleton(v, y); }, g, x,
            [&](const double residual) { return progress.count(residual, iterate); });
      skeleton.add(x, d);
      multiscale->solve_interiors(f, d, r);
    }

    void precondition_with_patches(const Epetra_Vector &r, Epetra_Vector &z) const
    {
      const Skeleton &skeleton = multiscale->skeleton;
      multiscale->interiors.keep_factors();
      Epetra_Vector rest(r.Map(), false);
      z.PutScalar(0.);
      multiscale->interiors.correct(r, z);
      compute_residual(matrix, r, z, rest);
      Epetra_Vector g(*skeleton.map);
      Epetra_Vector x(*skeleton.map);
      skeleton.extract(rest, g);
      deflate(g, x);
      skeleton.add(x, z);
      precondition_skeleton(g, x);
      skeleton.add(x, z);
      multiscale->solve_interiors(r, z, rest);
    }

    const Epetra_CrsMatrix &matrix;
    SolverSettings settings;
    std::unique_ptr<DirectSolver> direct;
    std::unique_ptr<Multiscale> multiscale;
    std::unique_ptr<PatchSmoother> patches;
    std::unique_ptr<BandSmoother> band;
    std::unique_ptr<IluSmoother> ilu;
  };

  Solver::Solver(const Epetra_CrsMatrix &matrix) : Solver(matrix, {}, {Method::direct}) {}

  Solver::Solver(const Epetra_CrsMatrix &matrix, Wirebasket wirebasket,
                 const SolverSettings &settings)
      : implementation(std::make_unique<Implementation>(matrix, std::move(wirebasket), settings))
  {
  }

  Solver::~Solver() = default;

  SolverReport Solver::solve(const Epetra_Vector &f, Epetra_Vector &d, const Monitor &monitor) const
  {
    const Implementation &self = *implementation;
    const SolverSettings &settings = self.settings;
    check_length(f, self.matrix.RowMap());
    check_length(d, self.matrix.RowMap());
    Progress progress{settings, monitor, norm(f)};
    if (progress.reference == 0)
    {
      d.PutScalar(0.);
      return {true, 0, 0};
    }
    Epetra_Vector r(f.Map(), false);
    const auto residual_now = [&]
    {
      compute_residual(self.matrix, f, d, r);
      return norm(r);
    };

    bool is_final = settings.method == Method::ms;
    double residual = 0;
    if (self.direct)
    {
      is_final = self.solve_directly(f, d, r);
      residual = norm(r);
    }
    else
    {
      self.multiscale->lift(f, d);
      self.multiscale->solve_interiors(f, d, r);
      residual = residual_now();

      // The residual that an iteration carries along drifts from the true one. It starts again
      // from the true one for as long as that helps.
      for (int start = 0; start == 0 || (!is_final && progress.is_open(residual)); ++start)
      {
        if (self.patches)
          self.iterate_on_skeleton(f, d, r, progress);
        else if (self.band)
          self.iterate_with_band(d, r, progress);
        else
          self.iterate_two_stages(f, d, r, progress);
        const double before = std::exchange(residual, residual_now());
        if (start > 1 && !(residual < 0.9 * before))
          break;
      }
    }
    residual /= progress.reference;
    return {std::isfinite(residual) && (is_final || residual <= settings.tolerance),
            progress.iterations, residual};
  }

  void Solver::precondition(const Epetra_Vector &residual, Epetra_Vector &correction) const
  {
    check_length(residual, implementation->matrix.RowMap());
    check_length(correction, implementation->matrix.RowMap());
    if (implementation->patches)
      implementation->precondition_with_patches(residual, correction);
    else if (implementation->band)
      implementation->precondition_with_band(residual, correction);
    else
      throw std::logic_error("Only the method cg has a preconditioner.");
  }

  int Solver::n_coarse_unknowns() const
  {
    return implementation->multiscale ? coarse_matrix().NumGlobalRows() : 0;
  }

  const Epetra_CrsMatrix &Solver::prolongation() const
  {
    return implementation->levels().prolongation();
  }

  const Epetra_CrsMatrix &Solver::coarse_matrix() const
  {
    return *implementation->levels().coarse->matrix;
  }

  Epetra_Vector Solver::basis_function(const std::array<int, 3> &vertex, const int component) const
  {
    const Multiscale &levels = implementation->levels();
    const Entity entity = {2 * vertex[0], 2 * vertex[1], 2 * vertex[2]};
    if (!levels.skeleton.grid.entities().contains(entity) || component < 0 ||
        component >= levels.skeleton.grid.dim)
      throw std::out_of_range("There is no such basis function.");
    Epetra_Vector unit(*levels.basis->map);
    if (levels.skeleton.grid.owner(entity) == mpi::rank(levels.skeleton.communicator))
      unit[unit.Map().LID(levels.basis->functions_of(entity).first + component)] = 1;
    Epetra_Vector function(levels.matrix.RowMap());
    prolongation().Multiply(false, unit, function);
    return function;
  }

  double Solver::bytes_per_iteration() const
  {
    const Multiscale &levels = implementation->levels();
    const double bytes = levels.schur.n_bytes() + levels.coarse->n_bytes() +
                         levels.coarse_solver->n_bytes() +
                         24. * levels.skeleton_prolongation->NumMyNonzeros() +
                         (implementation->patches ? implementation->patches->n_bytes() : 0);
    return mpi::sum(bytes, levels.skeleton.communicator);
  }
} // namespace msxfem
