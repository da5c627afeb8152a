#include "io/output/stiffness_report.h"

#include "io/names.h"
#include "io/output/fields.h"
#include "io/output/number_text.h"

namespace msxfem
{
  namespace
  {
    template <typename Matrix>
    Json rows_json(const Matrix &matrix)
    {
      std::vector<Json> rows;
      rows.reserve(matrix.size());
      for (const auto &row : matrix)
        rows.push_back(Json::numbers(row, row.size()));
      return Json::array(rows, true);
    }
  } // namespace

  template <int dim>
  Json stiffness_json(const EffectiveStiffness<dim> &effective, const UpscalingSides sides)
  {
    const auto compliance = effective.compliance();
    Json::Members young, shear, poisson;
    for (int i = 0; i < dim; ++i)
    {
      young.emplace_back(std::string(1, "xyz"[i]), 1 / compliance[i][i]);
      for (int j = 0; j < dim; ++j)
        if (j != i)
          poisson.emplace_back(std::string{"xyz"[i], "xyz"[j]},
                               -compliance[j][i] / compliance[i][i]);
    }
    for (int k = dim; k < effective.n_cases; ++k)
      shear.emplace_back(component_names(dim)[k], 1 / compliance[k][k]);
    return Json::object(
        {{"sides", upscaling_side_names[int(sides)]},
         {"window", Json::object({{"lower", Json::numbers(effective.window[0], dim)},
                                  {"upper", Json::numbers(effective.window[1], dim)}})},
         {"stiffness", rows_json(effective.stiffness())},
         {"compliance", rows_json(compliance)},
         {"young_modulus", Json::object(young)},
         {"shear_modulus", Json::object(shear)},
         {"poisson_ratio", Json::object(poisson)},
         {"asymmetry", effective.asymmetry}},
        true);
  }

  template <int dim>
  void log_stiffness(const EffectiveStiffness<dim> &effective, Log &log)
  {
    log.say("Effective stiffness, with engineering shear:");
    const auto stiffness = effective.stiffness();
    for (int i = 0; i < effective.n_cases; ++i)
    {
      std::string line = "  " + component_names(dim)[i];
      for (const double value : stiffness[i])
      {
        const std::string text = rounded(value, 5);
        line += std::string(text.size() < 13 ? 13 - text.size() : 1, ' ') + text;
      }
      log.say(line);
    }
    std::string moduli = "Young's modulus:";
    for (int axis = 0; axis < dim; ++axis)
      moduli += (axis > 0 ? ", " : " ") + rounded(1 / effective.compliance()[axis][axis], 5) +
                " along " + "xyz"[axis];
    log.say(moduli);
    if (effective.asymmetry > 0.1)
      log.warn("Upscaling: the stiffness was unsymmetric by " + rounded(100 * effective.asymmetry) +
               "% (asymmetry), so the rock that was averaged is too small to act as one material.");
  }

#define INSTANTIATE(dim)                                                                           \
  template Json stiffness_json(const EffectiveStiffness<dim> &, UpscalingSides);                   \
  template void log_stiffness(const EffectiveStiffness<dim> &, Log &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
