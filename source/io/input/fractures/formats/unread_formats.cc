#include "io/input/fractures/formats/unread_formats.h"

namespace msxfem::input
{
  namespace
  {
    enum class Where
    {
      nowhere,
      file_start,
      line_start,
      whole_line,
      markup,
      archive
    };

    struct UnreadFormat
    {
      const char *name;
      std::string_view extensions;
      Where where = Where::nowhere;

      /// In lower case, if it is a line's.
      std::string_view signature = {};
    };

    constexpr UnreadFormat unread_formats[] = {
        {"a PLY mesh", ".ply", Where::file_start, "ply\n"},
        {"a PLY mesh", "", Where::file_start, "ply\r"},
        {"an OFF mesh", ".off", Where::file_start, "OFF\n"},
        {"a VTK file", ".vtk", Where::file_start, "# vtk DataFile"},
        {"a VTK file", ".vtu .vtp .vtm .pvtu .pvtp .pvd", Where::markup, "<VTKFile"},
        {"a Gmsh file", ".msh .geo", Where::whole_line, "$meshformat"},
        {"an Abaqus input file", "", Where::whole_line, "*node"},
        {"an Abaqus input file", "", Where::line_start, "*node,"},
        {"an Abaqus input file", "", Where::line_start, "*element,"},
        {"an Abaqus or AVS mesh", ".inp .avs .ucd"},
        {"a Medit mesh", ".mesh", Where::line_start, "meshversionformatted"},
        {"a Nastran file", ".bdf .nas", Where::whole_line, "begin bulk"},
        {"a FLAC3D or 3DEC grid", ".f3grid .3dgrid"},
        {"an Exodus or NetCDF file", ".e .exo .nc", Where::file_start, "CDF\x01"},
        {"an Exodus or NetCDF file", "", Where::file_start, "CDF\x02"},
        {"an HDF5 file", ".h5 .hdf5 .xdmf .med .cgns .geoh5", Where::file_start, "\x89HDF"},
        {"a Petrel file", ".pet .ptd", Where::line_start, "# petrel points with attributes"},
        {"a Petrel file", "", Where::whole_line, "begin header"},
        {"a file of Charisma fault sticks from Petrel", "", Where::line_start, "inline- "},
        {"a ZMAP or IRAP file", ".zmap .irap .gri"},
        {"an Eclipse grid", ".grdecl .egrid"},
        {"a RESQML file", ".epc", Where::markup, "<resqml"},
        {"a Move project", ".move .mve"},
        {"a Leapfrog or Open Mining Format file", ".lfm .aproj .omf"},
        {"a dfnWorks file of rectangles", "", Where::line_start, "nrectangles:"},
        {"a dfnWorks file of rectangles", "", Where::line_start, "nuserrect:"},
        {"a dfnWorks file of ellipses", "", Where::line_start, "nellipses:"},
        {"a dfnWorks file of ellipses", "", Where::line_start, "nuserell:"},
        {"a FracMan project or binary file", ".frd .bab"},
        {"a KML file", ".kml .kmz", Where::markup, "<kml"},
        {"a GML file", ".gml", Where::markup, "<gml:"},
        {"a GPX file", ".gpx", Where::markup, "<gpx"},
        {"a LandXML file", "", Where::markup, "<LandXML"},
        {"a MapInfo file", ".mif .mid"},
        {"a FlatGeobuf file", ".fgb", Where::file_start, "fgb\x03"},
        {"a Parquet file", ".parquet", Where::file_start, "PAR1\x15"},
        {"a Surfer blanking file", ".bln"},
        {"a LAS point cloud", ".las .laz", Where::file_start, "LASF"},
        {"an AutoCAD drawing (DWG)", ".dwg"},
        {"a MicroStation drawing (DGN)", ".dgn"},
        {"an SVG drawing", ".svg", Where::markup, "<svg"},
        {"a PDF document", ".pdf", Where::file_start, "%PDF-"},
        {"a STEP model", ".step .stp", Where::file_start, "ISO-10303-21"},
        {"an IGES model", ".iges .igs"},
        {"a Rhino model", ".3dm", Where::file_start, "3D Geometry File Format"},
        {"a glTF model", ".gltf .glb", Where::file_start, "glTF\x02"},
        {"an FBX model", ".fbx", Where::file_start, "Kaydara FBX"},
        {"a COLLADA model", ".dae", Where::markup, "<COLLADA"},
        {"a VRML or X3D model", ".wrl .x3d", Where::file_start, "#VRML"},
        {"a 3MF or 3DS model", ".3mf .3ds"},
        {"an Excel workbook (XLSX)", ".xlsx .xlsm .xlsb", Where::archive, "xl/workbook"},
        {"an Excel workbook (XLS)", ".xls"},
        {"an OpenDocument workbook (ODS)", ".ods", Where::archive, "opendocument.spreadsheet"},
        {"a MATLAB file", ".mat", Where::file_start, "MATLAB 5.0 MAT-file"},
        {"a NumPy file", ".npy .npz", Where::file_start, "\x93NUMPY"}};

    bool has_signature(const FileSample &sample, const UnreadFormat &format,
                       const std::vector<std::string> &lines)
    {
      const std::string_view signature = format.signature;
      switch (format.where)
      {
      case Where::file_start:
        return starts_with(sample.head, signature) || starts_with(sample.bytes, signature);
      case Where::markup:
        return starts_with(trim(sample.head), "<") && contains(sample.head, signature);
      case Where::archive:
        return starts_with(sample.head, "PK\x03\x04") && contains(sample.head, signature);
      case Where::whole_line:
      case Where::line_start:
        for (const std::string &line : lines)
          if (format.where == Where::whole_line ? line == signature : starts_with(line, signature))
            return true;
        return false;
      case Where::nowhere:
        break;
      }
      return false;
    }
  } // namespace

  const char *unread_format_by_content(const FileSample &sample)
  {
    std::vector<std::string> lines;
    for (std::string_view rest = sample.head; !rest.empty();)
      lines.push_back(lower_case(trim(take_line(rest))));
    for (const UnreadFormat &format : unread_formats)
      if (has_signature(sample, format, lines))
        return format.name;

    // Its version, as in "AC1032", could also be the name of a table's first fracture.
    const bool is_dwg = starts_with(sample.bytes, "AC10") && sample.bytes.find('\0') == 6;
    return is_dwg ? unread_format_by_extension(".dwg") : nullptr;
  }

  const char *unread_format_by_extension(const std::string_view extension)
  {
    for (const UnreadFormat &format : unread_formats)
      for (std::string_view rest = format.extensions; !rest.empty();)
        if (take_word(rest) == extension)
          return format.name;
    return nullptr;
  }

  std::string conversion_advice(const int dim)
  {
    return dim == 2 ? "Save the traces as a CSV table, GeoJSON, a shapefile or a GeoPackage."
                    : "Save the fractures as a CSV table, or as OBJ, STL, GOCAD .ts or FracMan "
                      ".fab.";
  }
} // namespace msxfem::input
