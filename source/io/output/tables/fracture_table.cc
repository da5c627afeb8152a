#include "io/output/tables/fracture_table.h"

#include "io/output/number_text.h"
#include "io/output/tables/fracture_results.h"

namespace msxfem
{
  namespace
  {
    template <int dim>
    std::vector<std::pair<const char *, double FractureSummary<dim>::*>> summary_columns()
    {
      using S = FractureSummary<dim>;
      return {{dim == 2 ? "length" : "area", &S::size},
              {"open_share", &S::open_share},
              {"slip_share", &S::slip_share},
              {"stick_share", &S::stick_share},
              {"mean_slip", &S::mean_slip},
              {"greatest_slip", &S::greatest_slip},
              {"mean_frictional_slip", &S::mean_frictional_slip},
              {"greatest_frictional_slip", &S::greatest_frictional_slip},
              {"moment", &S::moment},
              {"stress_drop", &S::stress_drop},
              {"coulomb_stress_change", &S::coulomb_stress_change},
              {"mean_pressure", &S::mean_pressure}};
    }
  } // namespace

  template <int dim>
  std::string fracture_table_columns()
  {
    std::string header = "fracture,name";
    for (const auto &column : summary_columns<dim>())
      header.append(",").append(column.first);
    return dim == 3 ? header + ",magnitude" : header;
  }

  template <int dim>
  std::string fracture_table_rows(const FractureNetwork<dim> &network,
                                  const std::vector<FractureSummary<dim>> &fractures,
                                  const std::string &prefix)
  {
    const auto columns = summary_columns<dim>();
    std::string text;
    for (const FractureSummary<dim> &summary : fractures)
    {
      text.append(prefix).append(std::to_string(summary.fracture + 1));
      text.append(",").append(csv_text(network.fractures()[summary.fracture].name));
      for (const auto &column : columns)
        text.append(",").append(exact(summary.*column.second));
      if (dim == 3)
        text.append(",").append(exact(moment_magnitude(summary.moment)));
      text += '\n';
    }
    return text;
  }

  template std::string fracture_table_columns<2>();
  template std::string fracture_table_columns<3>();
  template std::string fracture_table_rows(const FractureNetwork<2> &,
                                           const std::vector<FractureSummary<2>> &,
                                           const std::string &);
  template std::string fracture_table_rows(const FractureNetwork<3> &,
                                           const std::vector<FractureSummary<3>> &,
                                           const std::string &);
} // namespace msxfem
