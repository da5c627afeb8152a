// STL triangles, as text and in binary.

#include "io/input/fractures/formats/surface_format.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace msxfem::input
{
  namespace
  {
    /// Free text and the count; then for each triangle a normal, three corners and two spare bytes.
    constexpr std::size_t stl_header_bytes = 84;
    constexpr std::size_t stl_triangle_bytes = 50;

    std::uint32_t little_endian(const std::string_view bytes, const std::size_t at)
    {
      std::uint32_t value = 0;
      for (std::size_t i = 4; i-- > 0;)
        value = value << 8U | static_cast<unsigned char>(bytes[at + i]);
      return value;
    }

    double single_at(const std::string_view bytes, const std::size_t at)
    {
      const std::uint32_t bits = little_endian(bytes, at);
      float value = 0;
      std::memcpy(&value, &bits, sizeof value);
      return value;
    }

    std::size_t declared_size(const std::string_view bytes)
    {
      return stl_header_bytes + stl_triangle_bytes * little_endian(bytes, stl_header_bytes - 4);
    }

    /// Its header may start with "solid" too, so it is known by its size or its zero bytes.
    bool is_binary_stl(const FileSample &sample)
    {
      return sample.bytes.size() >= stl_header_bytes &&
             (declared_size(sample.bytes) == sample.bytes.size() ||
              (sample.extension == ".stl" && sample.head.find('\0') != std::string::npos));
    }

    void parse_binary_stl(const std::string &bytes, Surfaces &surfaces)
    {
      const std::size_t size = declared_size(bytes);
      if (bytes.size() < size || bytes.size() >= size + stl_triangle_bytes)
        refuse(surfaces.file, "the binary STL file has " + std::to_string(bytes.size()) +
                                  " bytes, but its count of triangles needs " +
                                  std::to_string(size) + ". It is damaged, so export it again.");
      double largest = 0;
      double sum_of_edges = 0;
      std::size_t n_triangles = 0;
      for (std::size_t at = stl_header_bytes; at < size; at += stl_triangle_bytes)
      {
        std::vector<Corner> corners(3);
        for (std::size_t i = 0; i < 9; ++i)
        {
          corners[i / 3][i % 3] = single_at(bytes, at + 12 + 4 * i);
          largest = std::max(largest, std::abs(corners[i / 3][i % 3]));
        }
        surfaces.add_polygon(corners,
                             surfaces.file + ", triangle " + std::to_string(++n_triangles));
        for (int i = 0; i < 3; ++i)
        {
          const Corner &a = corners[i];
          const Corner &b = corners[(i + 1) % 3];
          sum_of_edges += std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
        }
      }
      const double step = largest > 0 ? std::ldexp(1., std::ilogb(largest) - 23) : 0;
      if (step * 3 * n_triangles > 1e-3 * sum_of_edges)
        surfaces.warn("binary STL has single precision, which has rounded these coordinates to "
                      "steps of " +
                      to_text(step) +
                      " and roughened the surface. Export it as OBJ or GOCAD .ts, or about a local "
                      "origin.");
    }

    bool is_text_stl(const FileSample &sample)
    {
      WordLines lines(sample.head, "");
      return lines.next() && lines.keyword() == "solid" && lines.next() &&
             (lines.keyword() == "endsolid" || contains(lower_case(sample.head), "outer loop") ||
              (lines.keyword() == "facet" && lines.keyword(1) == "normal"));
    }

    void parse_text_stl(const std::string &bytes, Surfaces &surfaces)
    {
      const std::string text = surfaces.decoded(bytes);
      WordLines lines(text, surfaces.file);
      const auto is = [&](const std::string_view keyword)
      {
        // Some programs write "end loop".
        return lines.keyword() == keyword || lines.keyword() + lines.keyword(1) == keyword;
      };
      const auto expect = [&](const std::string &keyword)
      {
        if (!is(keyword))
          refuse(lines.place(), in_quotes(lines.line) + " stands where STL has " +
                                    in_quotes(keyword) + ". Correct it, or export the file again.");
      };
      const auto advance = [&] { lines.require_next("endsolid"); };
      while (lines.next())
      {
        expect("solid");
        surfaces.begin(lines.argument());
        for (advance(); !is("endsolid"); advance())
        {
          expect("facet");
          const std::string place = lines.place();
          advance();
          expect("outer");
          std::vector<Corner> corners;
          for (advance(); is("vertex"); advance())
          {
            corners.push_back(lines.corner(1));
            if (lines.words.size() > 4 && lines.word(4)[0] != '#')
              refuse(lines.place(), "a vertex has x, y and z, and no more. Correct the line.");
          }
          expect("endloop");
          advance();
          expect("endfacet");
          surfaces.add_face(corners, place);
        }
      }
    }
  } // namespace

  const SurfaceFormat binary_stl_format = {"an STL file", nullptr, is_binary_stl, parse_binary_stl};
  const SurfaceFormat text_stl_format = {"an STL file", ".stl", is_text_stl, parse_text_stl};
} // namespace msxfem::input
