#include "io/output/vtu.h"

#include "base/mpi.h"

#include <array>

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
    const int n_ranks = mpi::size(folder.communicator);
    const auto numbered = [&](const int rank)
    { return name + "." + std::to_string(rank) + ".vtu"; };
    const auto piece = [&](const int rank)
    { return n_ranks == 1 ? name + ".vtu" : numbered(rank); };
    const auto write_data = [&](std::ostream &out, const bool is_index)
    {
      write_group(out, is_index, "PointData", point_data);
      write_group(out, is_index, "CellData", cell_data);
      write_group(out, is_index, "Points", {{"Points", points, 3}});
    };
    folder.write(piece(mpi::rank(folder.communicator)),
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
    if (mpi::rank(folder.communicator) > 0)
      return;
    folder.write(name + ".pvtu",
                 [&](std::ostream &out)
                 {
                   out << header("PUnstructuredGrid");
                   write_data(out, true);
                   for (int rank = 0; rank < n_ranks; ++rank)
                     out << "<Piece Source=\"" << piece(rank) << "\"/>\n";
                   out << "</PUnstructuredGrid>\n</VTKFile>\n";
                 });

    std::string literal;
    for (const char c : name)
      literal += (std::strchr("^$\\.*+?()[]{}|", c) ? "\\" : "") + std::string(1, c);
    folder.outdate(literal + R"((\.\d+)?\.vtu)", name + ".pvtu");
  }
} // namespace msxfem
