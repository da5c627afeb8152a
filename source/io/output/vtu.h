#pragma once

#include "io/output/folder/result_folder.h"

#include <cstdint>
#include <string>

namespace msxfem
{
  /// One rank's part of an unstructured grid for ParaView. deal.II's writer stores points in
  /// single precision, which rounds map coordinates to half a metre.
  class VtuPiece
  {
  public:
    enum class Shape : std::uint8_t
    {
      point_set = 2,
      line = 3,
      triangle = 5,
      polygon = 7,
      quadrilateral = 9,
      tetrahedron = 10,
      hexahedron = 12
    };

    /// Refers to values that must live until write().
    struct Array
    {
      template <typename T>
      Array(std::string name, const std::vector<T> &values, const int n_components = 1,
            std::vector<std::string> component_names = {})
          : name(std::move(name)), type((std::is_floating_point_v<T> ? "Float"
                                         : std::is_signed_v<T>       ? "Int"
                                                                     : "UInt") +
                                        std::to_string(8 * sizeof(T))),
            n_components(n_components), component_names(std::move(component_names)),
            bytes(reinterpret_cast<const unsigned char *>(values.data())),
            n_bytes(values.size() * sizeof(T)), value_bytes(sizeof(T))
      {
      }

      std::string name;
      std::string type;
      int n_components;
      std::vector<std::string> component_names;
      const unsigned char *bytes;
      std::uint64_t n_bytes;
      std::uint64_t value_bytes;
    };

    /// Appends a vector of two or three components as one of three.
    template <typename Vector>
    static void append(const Vector &vector, std::vector<double> &values)
    {
      for (unsigned int axis = 0; axis < 3; ++axis)
        values.push_back(axis < Vector::dimension ? vector[axis] : 0);
    }

    int n_points() const { return points.size() / 3; }

    /// Makes a cell of the points added to `connectivity` since the last one.
    void end_cell(const Shape shape)
    {
      offsets.push_back(connectivity.size());
      shapes.push_back(static_cast<std::uint8_t>(shape));
    }

    /// Writes NAME.pvtu, and NAME.vtu or for several ranks NAME.0.vtu and so on, without the
    /// empty pieces. Collective.
    void write(ResultFolder &folder, const std::string &name, const std::vector<Array> &point_data,
               const std::vector<Array> &cell_data) const;

    /// Has the folder remove NAME.pvtu and the pieces that it lists, if write() made them.
    static void outdate(ResultFolder &folder, const std::string &name);

    std::vector<double> points;
    std::vector<std::int32_t> connectivity;

  private:
    std::vector<std::int32_t> offsets;
    std::vector<std::uint8_t> shapes;
  };
} // namespace msxfem
