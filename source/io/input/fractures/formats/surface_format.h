#pragma once

#include "io/input/fractures/formats/surfaces.h"

namespace msxfem::input
{
  /// What a format is known by.
  struct FileSample
  {
    std::string_view bytes;

    /// The start of the file, decoded if it is text.
    std::string head;
    std::string extension;
  };

  /// A format of polygons or triangles in 3D.
  struct SurfaceFormat
  {
    /// To follow "this is".
    const char *name;

    /// Of a file that is left to this reader if nothing else can read it.
    const char *extension;

    /// Must not hold for a table.
    bool (*recognises)(const FileSample &);
    void (*parse)(const std::string &bytes, Surfaces &);
  };

  extern const SurfaceFormat fracman_format;
  extern const SurfaceFormat dfnworks_format;
  extern const SurfaceFormat gocad_format;
  extern const SurfaceFormat binary_stl_format;
  extern const SurfaceFormat text_stl_format;
  extern const SurfaceFormat obj_format;
} // namespace msxfem::input
