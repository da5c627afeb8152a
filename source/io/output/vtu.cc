#include "io/output/vtu.h"

#include "base/mpi.h"

#include <algorithm>

namespace msxfem
{
  namespace
  {
    using Array = VtuPiece::Array;

    /// Streams the array, after its length. Boost's iterators take ten times as long.
    void write_base64(const Array &array, std::ostream &out)
    {
      constexpr std::string_view digits =
          "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
      constexpr std::size_t chunk = 3 << 14;
      std::vector<unsigned char> bytes(sizeof array.n_bytes);
      std::memcpy(bytes.data(), &array.n_bytes, bytes.size());
      std::string text;
      for (std::size_t done = 0; !bytes.empty() || done < array.n_bytes; bytes.clear())
      {
        const std::size_t n_new = std::min<std::size_t>(chunk - bytes.size(), array.n_bytes - done);
        bytes.insert(bytes.end(), array.bytes + done, array.bytes + done + n_new);
        done += n_new;
        const std::size_t n_missing = (3 - bytes.size() % 3) % 3;
        bytes.resize(bytes.size() + n_missing);
        text.resize(bytes.size() / 3 * 4);
        char *next = text.data();
        for (const unsigned char *byte = bytes.data(), *end = byte + bytes.size(); byte < end;
             byte += 3)
        {
          const unsigned int word = byte[0] << 16 | byte[1] << 8 | byte[2];
          for (const int shift : {18, 12, 6, 0})
            *next++ = digits[(word >> shift) & 63];
        }
        std::fill(text.end() - n_missing, text.end(), '=');
        out << text;
      }
    }

    /// In a PVTU file, tags start with a P and arrays are only declared.
    void write_group(std::ostream &out, const bool is_index, const std::string &group,
                     const std::vector<Array> &arrays)
    {
      const std::string prefix = is_index ? "P" : "";
      out << '<' << prefix << group;
      if (group == "PointData" && !arrays.empty() && arrays[0].n_components == 3)
        out << " Vectors=\"" << arrays[0].name << '"';
      out << ">\n";
      for (const Array &array : arrays)
      {
        out << '<' << prefix << "DataArray type=\"" << array.type << "\" Name=\"" << array.name
            << "\" NumberOfComponents=\"" << array.n_components << '"';
        for (std::size_t i = 0; i < array.component_names.size(); ++i)
          out << " ComponentName" << i << "=\"" << array.component_names[i] << '"';
        out << (is_index ? "/>\n" : " format=\"binary\">");
        if (is_index)
          continue;
        write_base64(array, out);
        out << "</DataArray>\n";
      }
      out << "</" << prefix << group << ">\n";
    }

    std::string header(const std::string &type)
    {
      return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type +
             "\" version=\"1.0\" header_type=\"UInt64\" byte_order=\"" +
             (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian") + "\">\n<" +
             type + ">\n";
    }
  } // namespace

  void VtuPiece::write(ResultFolder &folder, const std::string &name,
                       const std::vector<Array> &point_data,
                       const std::vector<Array> &cell_data) const
  {
    // meshio cannot open a file without cells. So empty pieces are left out, and an empty grid gets
    // one cell without points.
    const int own_rank = mpi::rank(folder.communicator);
    std::vector<double> n_cells(mpi::size(folder.communicator));
    n_cells[own_rank] = shapes.size();
    mpi::sum(n_cells, folder.communicator);
    if (*std::max_element(n_cells.begin(), n_cells.end()) == 0)
    {
      VtuPiece stand_in;
      std::vector<Array> zeros = cell_data;
      const std::vector<unsigned char> bytes(1024);
      if (own_rank == 0)
      {
        stand_in.end_cell(Shape::point_set);
        for (Array &array : zeros)
        {
          array.bytes = bytes.data();
          array.n_bytes = array.n_components * array.value_bytes;
        }
      }
      stand_in.write(folder, name, point_data, zeros);
      return;
    }

    const auto piece = [&](const std::size_t rank)
    { return name + (n_cells.size() == 1 ? "" : "." + std::to_string(rank)) + ".vtu"; };
    const auto write_data = [&](std::ostream &out, const bool is_index)
    {
      write_group(out, is_index, "PointData", point_data);
      write_group(out, is_index, "CellData", cell_data);
      write_group(out, is_index, "Points", {{"Points", points, 3}});
    };
    if (!shapes.empty())
      folder.write(piece(own_rank),
                   [&](std::ostream &out)
                   {
                     out << header("UnstructuredGrid") << "<Piece NumberOfPoints=\"" << n_points()
                         << "\" NumberOfCells=\"" << shapes.size() << "\">\n";
                     write_data(out, false);
                     write_group(
                         out, false, "Cells",
                         {{"connectivity", connectivity}, {"offsets", offsets}, {"types", shapes}});
                     out << "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
                   });
    if (own_rank > 0)
      return;
    folder.write(name + ".pvtu",
                 [&](std::ostream &out)
                 {
                   out << header("PUnstructuredGrid");
                   write_data(out, true);
                   for (std::size_t rank = 0; rank < n_cells.size(); ++rank)
                     if (n_cells[rank] > 0)
                       out << "<Piece Source=\"" << piece(rank) << "\"/>\n";
                   out << "</PUnstructuredGrid>\n</VTKFile>\n";
                 });
    outdate(folder, name);
  }

  void VtuPiece::outdate(ResultFolder &folder, const std::string &name)
  {
    const std::string index = folder.start_of(name + ".pvtu", 1U << 24U);
    if (index.rfind(header("PUnstructuredGrid"), 0) != 0)
      return;
    folder.outdate(name + ".pvtu");
    const std::string tag = "<Piece Source=\"" + name;
    const std::string start = header("UnstructuredGrid");
    for (std::size_t at = 0; (at = index.find(tag, at)) != std::string::npos;)
    {
      at += tag.size();
      const std::string end = index.substr(at, index.find('"', at) - at);
      if (end.find('/') == std::string::npos && folder.start_of(name + end, start.size()) == start)
        folder.outdate(name + end);
    }
  }
} // namespace msxfem
