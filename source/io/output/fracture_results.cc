#include "io/output/fracture_results.h"

#include "base/mpi.h"
#include "io/output/number_text.h"
#include "io/output/vtu.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In 2D: positive if the far face has moved to the right, from whichever side one looks.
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

  std::string csv_text(const std::string &text)
  {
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
                           ResultFolder &folder)
  {
    struct Line
    {
      int fracture;
      double distance;
      double measure;
      Tensor<1, dim> normal;
      Opening<dim> middle;
    };

    // Each rank sorts and prints the lines of a range of fractures.
    const int n_ranks = mpi::size(folder.communicator);
    std::map<int, mpi::Message> outgoing;
    for (const FracturePatch<dim> &patch : openings.patches)
      outgoing[std::size_t(patch.fracture) * n_ranks / network.fractures().size()].write(
          Line{patch.fracture, patch.distance, patch.measure, patch.normal, patch.middle});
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
            << (dim == 2 ? "" : column_names<dim>("slip_") + column_names<dim>("normal_")) << '\n';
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
        out << '\n';
      }
    };
    folder.write_together("openings.csv", write);
  }

  template <int dim>
  void write_fracture_surfaces(const Openings<dim> &openings, ResultFolder &folder)
  {
    VtuPiece vtu;
    std::vector<double> opening;
    std::vector<double> slip;
    std::vector<double> slip_vector;
    std::vector<double> normal;
    std::vector<std::int32_t> fracture;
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
      vtu.end_cell(dim == 2 ? VtuPiece::Shape::line : VtuPiece::Shape::polygon);
      VtuPiece::append(patch.normal, normal);
      fracture.push_back(patch.fracture + 1);
    }
    vtu.write(folder, "fractures",
              {{"opening", opening}, {"slip", slip}, {"slip_vector", slip_vector, 3}},
              {{"fracture", fracture}, {"normal", normal, 3}});
  }

  template <int dim>
  void write_tip_table(const FractureNetwork<dim> &network,
                       const std::vector<StressIntensity<dim>> &tips, ResultFolder &folder)
  {
    if (mpi::rank(folder.communicator) > 0)
      return;
    folder.write("tips.csv",
                 [&](std::ostream &out)
                 {
                   out << "fracture,name" << column_names<dim>("") << column_names<dim>("ahead_")
                       << column_names<dim>("normal_") << (dim == 2 ? ",KI,KII" : ",KI,KII,KIII")
                       << ",reliable\n";
                   for (const StressIntensity<dim> &tip : tips)
                   {
                     out << tip.fracture + 1 << ','
                         << csv_text(network.fractures()[tip.fracture].name);
                     write_components<dim>(out, tip.point);
                     write_components(out, tip.ahead);
                     write_components(out, tip.normal);
                     for (const double factor : tip.factors)
                       out << ',' << exact(factor);
                     out << ',' << (tip.is_reliable ? 1 : 0) << '\n';
                   }
                 });
  }

#define INSTANTIATE(dim)                                                                           \
  template void write_opening_table(const FractureNetwork<dim> &, const Openings<dim> &,           \
                                    ResultFolder &);                                               \
  template void write_fracture_surfaces(const Openings<dim> &, ResultFolder &);                    \
  template void write_tip_table(const FractureNetwork<dim> &,                                      \
                                const std::vector<StressIntensity<dim>> &, ResultFolder &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
