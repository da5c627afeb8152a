#include "io/input/fractures/formats/formats.h"

#include "io/input/fractures/formats/unread_formats.h"
#include "io/input/fractures/fracture_table.h"
#include "io/input/limits.h"
#include "io/input/text/text_file.h"

namespace msxfem::input
{
  namespace
  {
    constexpr std::array surface_formats = {&fracman_format,    &dfnworks_format, &gocad_format,
                                            &binary_stl_format, &text_stl_format, &obj_format};

    std::string head_of(const std::string &bytes)
    {
      std::string head = bytes.substr(0, 1U << 16U);
      try
      {
        Warnings ignored;
        return decode(head, "", ignored);
      }
      catch (const InputError &)
      {
        return head;
      }
    }

    /// Why the file is no table, or nothing if it is one.
    std::optional<std::string> table_problem(const std::string &bytes, const int dim)
    {
      try
      {
        Warnings ignored;
        parse_fracture_table(decode(bytes, "as a table", ignored), "as a table", {dim}, ignored);
        return {};
      }
      catch (const InputError &error)
      {
        return error.what();
      }
    }

    FractureRecords parse_as(const SurfaceFormat &format, const std::string &bytes,
                             const std::string &file, const RecordRequest &request,
                             Warnings &warnings)
    {
      if (request.dim != 3)
        refuse(file, std::string("this is ") + format.name +
                         ", which holds surfaces in 3D. Set Dimension = 3, or give the traces on "
                         "a section as a table.");
      Surfaces surfaces(file, request, warnings);
      format.parse(bytes, surfaces);
      return surfaces.finish(format.name);
    }
  } // namespace

  std::optional<FractureRecords> parse_other_format(const std::string &bytes,
                                                    const std::string &file,
                                                    const RecordRequest &request,
                                                    Warnings &warnings)
  {
    const FileSample sample{bytes, head_of(bytes), extension_of(file)};
    if (starts_with(trim(sample.head), "{") && sample.extension != ".gltf" &&
        !binary_stl_format.recognises(sample))
      return {};
    for (const SurfaceFormat *format : surface_formats)
      if (format->recognises(sample))
        return parse_as(*format, bytes, file, request, warnings);
    if (const char *name = unread_format_by_content(sample))
      refuse(file, std::string("this is ") + name + ", which is not read. " +
                       conversion_advice(request.dim));

    // An extension alone proves nothing: tables are saved under all kinds.
    for (const SurfaceFormat *format : surface_formats)
      if (format->extension && sample.extension == format->extension &&
          table_problem(bytes, request.dim))
        return parse_as(*format, bytes, file, request, warnings);
    if (const char *name = unread_format_by_extension(sample.extension))
      if (const std::optional<std::string> problem = table_problem(bytes, request.dim))
        refuse(file, std::string("by its name this is ") + name + ", which is not read. " +
                         conversion_advice(request.dim) + " It also fails " + *problem);
    return {};
  }

  std::optional<FractureRecords> read_other_format(const std::string &path,
                                                   const RecordRequest &request, Warnings &warnings)
  {
    if (extension_of(path) == ".dxf")
      return {};
    return parse_other_format(read_bytes(path, limits::fracture_file_bytes), path, request,
                              warnings);
  }
} // namespace msxfem::input
