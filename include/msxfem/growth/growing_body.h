#pragma once

#include <msxfem/contact/balance_report.h>

namespace msxfem
{
  using Balance = BalanceReport<2>;

  /// A body in 2D, with or without contact, whose fractures change. After a change, only the coarse
  /// cells near it are cut, assembled and set up again, the solve starts from the last solution,
  /// and faces keep their slip. Every member is collective.
  class GrowingBody
  {
  public:
    struct Settings
    {
      SolverSettings solver = {};
      double tip_radius = 0;

      /// As in AssemblySettings. All is then assembled and set up again after each change.
      bool use_fe_values = false;
      TipEnrichment tip_enrichment = TipEnrichment::automatic;
    };

    /// The ranks keep the coarse cells that this mesh gives them.
    GrowingBody(TwoLevelMesh<2> mesh, Body<2> body, const Settings &settings);
    GrowingBody(GrowingBody &&) noexcept;
    GrowingBody &operator=(GrowingBody &&) noexcept;
    ~GrowingBody();

    /// For the solves that follow. They are whole, and not increments.
    void set_loads(Loads<2> loads);

    /// Each fracture must keep its place in the list and its own values. This ends the life of the
    /// network, the system and the displacement.
    void set_fractures(std::vector<Fracture<2>> fractures);

    /// The same in place of the last call: the slip since then is forgotten.
    void revise_fractures(std::vector<Fracture<2>> fractures);

    /// If the body is broken, or contact fails, the displacement stays that of the last solve for
    /// these fractures.
    Balance solve(const ContactSolver<2>::Monitor &monitor = {});

    const FractureNetwork<2> &network() const;
    const LinearSystem<2> &system() const;

    /// Throws std::logic_error if there is none for these fractures.
    const Displacement<2> &displacement() const;

    double strain_energy() const { return displacement().strain_energy(); }

    /// With contact.
    ContactShares shares() const;

    int n_coarse_unknowns() const;

    /// The share of the coarse cells that the last change of the fractures touched.
    double rebuilt_fraction() const;

    /// For the library's own use.
    struct Implementation;
    Implementation &data() const { return *implementation; }

  private:
    std::unique_ptr<Implementation> implementation;
  };
} // namespace msxfem
