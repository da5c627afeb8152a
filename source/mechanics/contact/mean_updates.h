#pragma once

#include "mechanics/contact/contact_equations.h"

namespace msxfem
{
  /// Renews the points' local means of the traction between Newton steps, until that changes
  /// little. It is a fixed-point iteration, which near the solution has Anderson's acceleration.
  template <int dim>
  class MeanUpdates
  {
  public:
    using Vectors = typename ContactEquations<dim>::Vectors;

    explicit MeanUpdates(ContactEquations<dim> &equations) : equations(equations) {}

    /// `is_near` says that the tractions solve the equations for the present means, all but.
    /// `goal` is the residual that counts as none. Collective.
    void follow(const Vectors &tractions, bool is_near, double goal);

    /// After a change of the law, which moves the means again.
    void restart();

    /// By how much the last call found the means to be off. Zero if it left them alone.
    double change = 0;
    bool have_settled = false;

  private:
    /// Means that were found, and their difference from those that were held.
    struct Update
    {
      Vectors means;
      Vectors error;
    };

    double product(const Vectors &a, const Vectors &b) const;
    Vectors accelerated(Update update);

    ContactEquations<dim> &equations;

    /// The latest first.
    std::vector<Update> earlier;

    /// The changes since the tractions have been near, and how many in a row were small.
    std::vector<double> near_changes;
    int n_fine = 0;
  };
} // namespace msxfem
