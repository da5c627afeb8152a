#pragma once

#include "io/input/gis/reference_system.h"
#include "io/input/text/text_file.h"

#ifdef MSXFEM_WITH_GDAL
// deal.II's Debug mode defines this, and it would change the types of GDAL's handles.
#undef DEBUG
#include <cpl_conv.h>
#include <cpl_http.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#endif

#include <filesystem>
#include <memory>

/// Opening a local file with GDAL.
namespace msxfem::input
{
#ifdef MSXFEM_WITH_GDAL
  template <typename Result>
  std::unique_ptr<void, Result (*)(void *)> owned(void *handle, Result (*release)(void *))
  {
    return {handle, release};
  }

  /// While it lives, GDAL prints nothing and fetches nothing. GeoJSON can link to a URL for its
  /// reference system, and PROJ can fetch grids.
  class Confinement
  {
  public:
    Confinement()
    {
      CPLPushErrorHandler(CPLQuietErrorHandler);
      CPLHTTPPushFetchCallback(fail_to_fetch, nullptr);
      GDALAllRegister();
#if GDAL_VERSION_NUM >= 3040000
      proj_had_network = OSRGetPROJEnableNetwork();
      OSRSetPROJEnableNetwork(0);
#endif
      CPLErrorReset();
    }

    Confinement(const Confinement &) = delete;
    Confinement &operator=(const Confinement &) = delete;

    ~Confinement()
    {
#if GDAL_VERSION_NUM >= 3040000
      OSRSetPROJEnableNetwork(proj_had_network);
#endif
      CPLHTTPPopFetchCallback();
      CPLPopErrorHandler();
    }

  private:
    static CPLHTTPResult *fail_to_fetch(const char *, CSLConstList, GDALProgressFunc, void *,
                                        CPLHTTPFetchWriteFunc, void *, void *)
    {
      auto *result = static_cast<CPLHTTPResult *>(CPLCalloc(1, sizeof(CPLHTTPResult)));
      result->nStatus = 1;
      return result;
    }

    int proj_had_network = 0;
  };

  /// Sets an option of GDAL for this thread, while it lives.
  class GdalOption
  {
  public:
    GdalOption(const char *key, const char *value) : key(key)
    {
      if (const char *const earlier = CPLGetThreadLocalConfigOption(key, nullptr))
        before = earlier;
      CPLSetThreadLocalConfigOption(key, value);
    }

    GdalOption(const GdalOption &) = delete;
    GdalOption &operator=(const GdalOption &) = delete;
    ~GdalOption() { CPLSetThreadLocalConfigOption(key, before ? before->c_str() : nullptr); }

  private:
    const char *key;
    std::optional<std::string> before;
  };

  [[noreturn]] inline void refuse_damaged(const std::string &place, const std::string &format = "")
  {
    const std::string cause = as_utf8(CPLGetLastErrorMsg());
    refuse(place, "cannot be read" + (format.empty() ? "" : " as " + format) +
                      (cause.empty() ? "" : " (" + cause + ")") +
                      ". Check that it is complete, or export it again.");
  }

  /// `neighbours` are the only files beside it that GDAL is to see, and `prefix` selects a part.
  inline auto open_dataset(const std::string &path, const std::string &file, const char *driver,
                           const unsigned int kind, const char *const *options = nullptr,
                           const char *const *neighbours = nullptr, const std::string &prefix = "")
  {
    const char *const drivers[] = {driver, nullptr};
    // GDAL takes some relative names for connection strings.
    auto dataset = owned(GDALOpenEx((prefix + std::filesystem::absolute(path).string()).c_str(),
                                    kind | GDAL_OF_READONLY, drivers, options, neighbours),
                         GDALClose);
    if (!dataset)
      refuse_damaged(file, driver);
    return dataset;
  }

  /// `system` may be null.
  ReferenceSystem to_reference_system(OGRSpatialReferenceH system, const std::string &file);
#else
  [[noreturn]] inline void refuse_without_gdal(const std::string &file)
  {
    refuse(file, "this build has no GDAL, and reads no GIS files. Install GDAL and build again, "
                 "or export the file as text.");
  }
#endif
} // namespace msxfem::input
