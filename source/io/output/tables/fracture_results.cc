#include "io/output/tables/fracture_results.h"

#include "base/mpi.h"
#include "io/names.h"
#include "io/output/number_text.h"
#include "io/output/utf8.h"
#include "io/output/vtu.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In 2D: positive if the far face has moved to the right, from whichever side one looks. A
    /// shear traction has the sign of the slip that it resists.
    template <int dim>
    double scalar_slip(const Tensor<1, dim> &slip, const Tensor<1, dim> &normal)
    {
      return dim == 2 ? slip[0] * normal[1] - slip[1] * normal[0] : slip.norm();
    }

    template <int dim>
    void write_components(std::ostream &out, const Tensor<1, dim> &vector)
    {
      for (int axis = 0; axis < dim; ++axis)
        out << ',' << exact(vector[axis]);
    }

    template <int dim>
    std::string column_names(const std::string &prefix)
    {
      std::string names;
      for (int axis = 0; axis < dim; ++axis)
        names += "," + prefix + "xyz"[axis];
      return names;
    }
  } // namespace

  std::string csv_text(const std::string &name)
  {
    std::string text = valid_utf8(name);
    const bool is_formula = text.find_first_of("=+-@\t\r") == 0;
    if (!is_formula && text.find_first_of(",;\"\r\n") == std::string::npos)
      return text;
    std::string quoted = is_formula ? "\"'" : "\"";
    for (const char c : text)
      quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
  }

  template <int dim>
  void write_opening_table(const FractureNetwork<dim> &network, const Openings<dim> &openings,
                           ResultFolder &folder, const std::string &name)
  {
    struct Line
    {
      int fracture;
      double distance;
      double measure;
      Tensor<1, dim> normal;
      Opening<dim> middle;
      double normal_traction;
      Tensor<1, dim> shear_traction;
      FaceState state;
      double slip_tendency;
      double frictional_slip;
    };

    // Each rank sorts and prints the lines of a range of fractures.
    const int n_ranks = mpi::size(folder.communicator);
    std::map<int, mpi::Message> outgoing;
    for (const FracturePatch<dim> &patch : openings.patches)
      outgoing[std::size_t(patch.fracture) * n_ranks / network.fractures().size()].write(
          Line{patch.fracture, patch.distance, patch.measure, patch.normal, patch.middle,
               patch.normal_traction, patch.shear_traction, patch.state, patch.slip_tendency(),
               scalar_slip(patch.frictional_slip, patch.normal)});
    std::vector<Line> lines;
    for (auto &[sender, message] : mpi::exchange(std::move(outgoing), folder.communicator))
      while (!message.at_end())
        lines.push_back(message.template read<Line>());
    const auto key = [](const Line &line)
    {
      const Point<dim> &point = line.middle.point;
      return std::tuple(line.fracture, line.distance, point[dim - 1], point[1], point[0]);
    };
    std::sort(lines.begin(), lines.end(),
              [&](const Line &a, const Line &b) { return key(a) < key(b); });

    const auto write = [&](std::ostream &out)
    {
      if (mpi::rank(folder.communicator) == 0)
        out << "fracture,name" << column_names<dim>("") << (dim == 2 ? ",distance,length" : ",area")
            << ",opening,slip"
            << (dim == 2 ? "" : column_names<dim>("slip_") + column_names<dim>("normal_"))
            << ",normal_traction,shear_traction,state,slip_tendency"
            << (dim == 2 ? "" : column_names<dim>("shear_traction_")) << ",frictional_slip\n";
      for (const Line &line : lines)
      {
        out << line.fracture + 1 << ',' << csv_text(network.fractures()[line.fracture].name);
        write_components<dim>(out, line.middle.point);
        if (dim == 2)
          out << ',' << exact(line.distance);
        out << ',' << exact(line.measure) << ',' << exact(line.middle.opening) << ','
            << exact(scalar_slip(line.middle.slip, line.normal));
        if (dim == 3)
        {
          write_components(out, line.middle.slip);
          write_components(out, line.normal);
        }
        out << ',' << exact(line.normal_traction) << ','
            << exact(scalar_slip(line.shear_traction, line.normal)) << ','
            << state_names[int(line.state)] << ',' << exact(line.slip_tendency);
        if (dim == 3)
          write_components(out, line.shear_traction);
        out << ',' << exact(line.frictional_slip) << '\n';
      }
    };
    folder.write_together(name, write);
  }

  template <int dim>
  void write_fracture_surfaces(const Openings<dim> &openings, ResultFolder &folder,
                               const std::string &name)
  {
    VtuPiece vtu;
    std::vector<double> opening;
    std::vector<double> slip;
    std::vector<double> slip_vector;
    std::vector<double> displacement;
    std::vector<double> normal;
    std::vector<std::int32_t> fracture;
    std::vector<double> normal_traction;
    std::vector<double> shear_traction;
    std::vector<double> shear_vector;
    std::vector<std::int32_t> state;
    std::vector<double> slip_tendency;
    std::vector<double> frictional_slip;
    for (const FracturePatch<dim> &patch : openings.patches)
    {
      for (const Opening<dim> &corner : patch.corners)
      {
        vtu.connectivity.push_back(vtu.n_points());
        VtuPiece::append(corner.point, vtu.points);
        opening.push_back(corner.opening);
        slip.push_back(scalar_slip(corner.slip, patch.normal));
        VtuPiece::append(corner.slip, slip_vector);
      }
      for (const Tensor<1, dim> &mean : patch.displacements)
        VtuPiece::append(mean, displacement);
      vtu.end_cell(dim == 2 ? VtuPiece::Shape::line : VtuPiece::Shape::polygon);
      VtuPiece::append(patch.normal, normal);
      fracture.push_back(patch.fracture + 1);
      normal_traction.push_back(patch.normal_traction);
      shear_traction.push_back(scalar_slip(patch.shear_traction, patch.normal));
      VtuPiece::append(patch.shear_traction, shear_vector);
      state.push_back(int(patch.state));
      slip_tendency.push_back(patch.slip_tendency());
      frictional_slip.push_back(scalar_slip(patch.frictional_slip, patch.normal));
    }
    vtu.write(folder, name,
              {{"opening", opening},
               {"slip", slip},
               {"slip_vector", slip_vector, 3},
               {"displacement", displacement, 3}},
              {{"fracture", fracture},
               {"normal", normal, 3},
               {"normal_traction", normal_traction},
               {"shear_traction", shear_traction},
               {"shear_traction_vector", shear_vector, 3},
               {"state", state},
               {"slip_tendency", slip_tendency},
               {"frictional_slip", frictional_slip}});
  }

  template <int dim>
  void write_tip_table(const FractureNetwork<dim> &network,
                       const std::vector<StressIntensity<dim>> &tips, ResultFolder &folder,
                       const std::string &name)
  {
    if (mpi::rank(folder.communicator) > 0)
      return;
    folder.write(name,
                 [&](std::ostream &out)
                 {
                   out << "fracture,name" << column_names<dim>("") << column_names<dim>("ahead_")
                       << column_names<dim>("normal_") << (dim == 2 ? ",KI,KII" : ",KI,KII,KIII")
                       << ",reliable,G\n";
                   for (const StressIntensity<dim> &tip : tips)
                   {
                     out << tip.fracture + 1 << ','
                         << csv_text(network.fractures()[tip.fracture].name);
                     write_components<dim>(out, tip.point);
                     write_components(out, tip.ahead);
                     write_components(out, tip.normal);
                     for (const double factor : tip.factors)
                       out << ',' << exact(factor);
                     out << ',' << (tip.is_reliable ? 1 : 0) << ','
                         << exact(tip.energy_release_rate) << '\n';
                   }
                 });
  }

#define INSTANTIATE(dim)                                                                           \
  template void write_opening_table(const FractureNetwork<dim> &, const Openings<dim> &,           \
                                    ResultFolder &, const std::string &);                          \
  template void write_fracture_surfaces(const Openings<dim> &, ResultFolder &,                     \
                                        const std::string &);                                      \
  template void write_tip_table(const FractureNetwork<dim> &,                                      \
                                const std::vector<StressIntensity<dim>> &, ResultFolder &,         \
                                const std::string &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
