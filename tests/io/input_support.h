#pragma once

#include "support/test.h"

#include <msxfem/base/input_error.h>
#include <msxfem/io/case.h>
#include <msxfem/io/read_fractures.h>

#include <algorithm>
#include <iostream>

namespace msxfem::testing
{
  using Texts = std::vector<std::string>;
  using Coordinates = std::vector<std::vector<double>>;

  /// A box of 3 x 2 cells of size 1, changed by overrides.
  inline Case<2> plane_case(const Texts &overrides = {})
  {
    write_file("plane.prm", "subsection Mesh\nset Lower corner = 0, 0\nset Upper corner = 3, 2\n"
                            "set Cells = 3, 2\nend\n"
                            "subsection Material\nset Young modulus = 1\nend\n");
    return std::get<Case<2>>(read_case("plane.prm", overrides));
  }

  /// A box of 3 x 2 x 2 cells of size 1, changed by overrides.
  inline Case<3> space_case(const Texts &overrides = {})
  {
    write_file("space.prm", "set Dimension = 3\nsubsection Mesh\nset Lower corner = 0, 0, 0\n"
                            "set Upper corner = 3, 2, 2\nset Cells = 3, 2, 2\nend\n"
                            "subsection Material\nset Young modulus = 1\nend\n");
    return std::get<Case<3>>(read_case("space.prm", overrides));
  }

  template <int dim>
  Coordinates coordinates_of(const std::vector<Fracture<dim>> &fractures)
  {
    Coordinates all;
    for (const Fracture<dim> &fracture : fractures)
    {
      all.emplace_back();
      for (const dealii::Point<dim> &point : fracture.points)
        for (int axis = 0; axis < dim; ++axis)
          all.back().push_back(point[axis]);
    }
    return all;
  }

  /// The moduli of a case in 2D, with x running fastest from the lower corner.
  inline std::vector<double> moduli_of(const Case<2> &model)
  {
    std::vector<double> moduli;
    for (int j = 0; j < model.grid.n_cells[1]; ++j)
      for (int i = 0; i < model.grid.n_cells[0]; ++i)
        moduli.push_back(model.body.modulus(model.grid.to_user(model.grid.centre({i, j}))));
    return moduli;
  }

  inline bool mentions(const Texts &messages, const std::string &part)
  {
    return std::any_of(messages.begin(), messages.end(),
                       [&](const std::string &message)
                       { return message.find(part) != std::string::npos; });
  }

  /// Checks that `read` throws an InputError whose message holds `part`.
  inline void check_refused(const std::string &what, const std::string &part,
                            const std::function<void()> &read)
  {
    std::string message = "no refusal";
    try
    {
      read();
    }
    catch (const InputError &error)
    {
      message = error.what();
    }
    if (!mentions({message}, part))
      std::cerr << message << '\n';
    check("refuses " + what, mentions({message}, part));
  }

  /// ASCII text as UTF-16, without a byte-order mark.
  inline std::string as_utf16(const std::string &text, const bool is_big_endian = false)
  {
    std::string bytes;
    for (const char c : text)
      bytes += is_big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return bytes;
  }
} // namespace msxfem::testing
