#pragma once

namespace msxfem
{
  enum class Method
  {
    direct, ///< sparse Cholesky factorisation of the fine system
    ms,     ///< one multiscale solve
    ims,    ///< the two-stage iteration of Xu, Hajibeygi and Sluys
    cg      ///< conjugate gradients with the multiscale preconditioner
  };

  enum class CoarseSpace
  {
    vertex,   ///< the published space: one basis function for each coarse vertex and direction
    adaptive, ///< with the few edge and face modes that keep `cg` fast
    accurate  ///< with enough modes for a good single solve
  };

  /// What `cg` pairs with the coarse correction.
  enum class Smoother
  {
    automatic, ///< `band` for the vertex space in 2D, and otherwise `patch`
    band,      ///< Gauss-Seidel sweeps, and an exact solve on the enriched nodes
    patch      ///< exact solves on the coarse cells round each coarse vertex
  };

  struct SolverSettings
  {
    Method method = Method::cg;
    CoarseSpace coarse_space = CoarseSpace::adaptive;
    Smoother smoother = Smoother::automatic;

    /// Steps of ILU(0) in each iteration of `ims`: the paper's n_s.
    unsigned int smoothing_steps = 3;

    /// The bound on |f - K d| / |f|.
    double tolerance = 1e-8;
    unsigned int max_iterations = 1000;

    /// Modes with an eigenvalue below this join the coarse space. Zero takes the space's own value.
    double mode_threshold = 0;
  };
} // namespace msxfem
