#pragma once

#include <msxfem/analysis/stress_intensity.h>

namespace msxfem
{
  /// Where a tip would turn, and how hard it is driven.
  struct Kink
  {
    /// In radians, from StressIntensity::ahead towards its normal.
    double angle = 0;

    /// The K_I of a very short kink in the best direction, to compare with the toughness.
    double intensity = 0;

    dealii::Tensor<1, 2> direction;
  };

  /// By the greatest hoop stress (Erdogan and Sih 1963). A negative K_I counts as zero.
  ///
  /// A compression along the fracture resists a kink, the more the longer that is. Given that
  /// T-stress and the length of a straight segment, the angle is the one at which K_II vanishes at
  /// the segment's *end* (Cotterell and Rice 1980). Without it, wing cracks zigzag and run away.
  Kink greatest_hoop_stress(const StressIntensity<2> &tip, double t_stress = 0, double length = 0);

  /// For each tip, the stress along the fracture less that across it, without the singular field.
  /// It is a mean over three cells ahead, good enough to steer by. Collective.
  std::vector<double> compute_t_stress(const Displacement<2> &displacement,
                                       const std::vector<StressIntensity<2>> &tips);
} // namespace msxfem
