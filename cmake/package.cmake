# `cpack` in the build folder makes a Debian package of what `cmake --install` puts in place.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_VENDOR "The msxfem developers")
set(CPACK_PACKAGE_DESCRIPTION
  "A program and a C++ library that compute how heavily fractured rock deforms,
in 2D and 3D, by the multiscale extended finite element method.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)

# dpkg-shlibdeps adds the libraries. The headers need deal.II's, and msxfem-plot needs Python.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
  "libdeal.ii-dev, libopenblas0-serial, python3-matplotlib, python3-numpy, python3-pil")

set(CPACK_MSXFEM_SOURCE_DIR ${PROJECT_SOURCE_DIR})
set(CPACK_MSXFEM_NATIVE ${MSXFEM_NATIVE})
set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_SOURCE_DIR}/cmake/package_time.cmake)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
