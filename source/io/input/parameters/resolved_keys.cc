#include "io/input/parameters/resolved_keys.h"

#include "io/input/gis/reference_system.h"
#include "io/input/text/text_file.h"

#include <boost/crc.hpp>

#include <fstream>
#include <sstream>

namespace msxfem::input
{
  namespace
  {
    constexpr std::string_view contents_mark = "# Contents of ";

    std::string size_and_checksum(const std::string &path)
    {
      boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true> sum;
      std::ifstream in(path, std::ios::binary);
      std::vector<char> block(1U << 16U);
      std::size_t size = 0;
      for (; in.read(block.data(), block.size()).gcount() > 0; size += in.gcount())
        sum.process_bytes(block.data(), in.gcount());
      std::ostringstream text;
      text << size << " bytes, CRC-64 " << std::hex << sum.checksum();
      return text.str();
    }

    std::string describe_file(const std::string &path)
    {
      const std::string own = extension_of(path);
      std::vector<std::string> in_place = {".prj"};
      std::vector<std::string> appended;
      if (own == ".shp")
        in_place = {".prj", ".dbf", ".shx", ".cpg"};
      else if (own == ".gpkg")
        appended = {"-wal"};
      else if (contains(own, "tif"))
      {
        in_place = {".prj", ".tfw", ".wld", ".tab", own + "w"};
        appended = {".aux.xml", ".msk", ".MSK"};
      }

      std::string text = size_and_checksum(path);
      for (const std::string &end : in_place)
        if (const std::optional<std::string> file = find_companion(path, end))
          text.append("; ").append(end).append(" ").append(size_and_checksum(*file));
      for (const std::string &end : appended)
        if (std::ifstream(path + end).peek() != std::ifstream::traits_type::eof())
          text.append("; ").append(end).append(" ").append(size_and_checksum(path + end));
      return text;
    }
  } // namespace

  std::string describe_files(const std::string &resolved)
  {
    std::string text;
    for (auto [key, path] : resolved_keys(resolved))
      if (names_input_file(key) && !path.empty())
      {
        for (std::size_t at = 0; (at = path.find("\\#", at)) != std::string::npos; ++at)
          path.erase(at, 1);
        require_file(path, std::string::npos);
        text.append(contents_mark).append(key).append(" = ").append(describe_file(path)) += '\n';
      }
    return text;
  }

  std::map<std::string, std::string> resolved_keys(const std::string &resolved)
  {
    std::map<std::string, std::string> keys;
    std::vector<std::string> sections = {""};
    for (std::string_view rest = resolved; !rest.empty();)
    {
      const std::string_view line = trim(take_line(rest));
      const std::size_t equals = line.find('=');
      if (starts_with(line, "subsection "))
        sections.push_back(sections.back() + std::string(line.substr(11)) + '/');
      else if (line == "end" && sections.size() > 1)
        sections.pop_back();
      for (const std::string_view start : {std::string_view("set "), contents_mark})
        if (starts_with(line, start) && equals != std::string_view::npos)
          keys[sections.back() + std::string(trim(line.substr(0, equals).substr(start.size())))] =
              trim(line.substr(equals + 1));
    }

    // Release 1.1 wrote this default out.
    const auto pore = keys.find("Loads/Pore pressure");
    if (const auto initial = keys.find("Loads/Initial pressure");
        pore != keys.end() && initial != keys.end() && pore->second.empty())
      pore->second = initial->second;
    return keys;
  }

  bool names_input_file(const std::string &key)
  {
    return key.size() > 4 && lower_case(key.substr(key.size() - 4)) == "file";
  }
} // namespace msxfem::input
