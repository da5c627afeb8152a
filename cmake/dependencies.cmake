# Finds the libraries that msxfem stands on.

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 or later was not found. "
    "Run scripts/install-dependencies, or set DEAL_II_DIR.")
endif()
foreach(feature MPI P4EST TRILINOS LAPACK)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} was built without ${feature}.")
  endif()
endforeach()
if(DEAL_II_WITH_64BIT_INDICES)
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} has 64-bit indices, and msxfem needs 32.")
endif()
if(NOT TARGET ${DEAL_II_TARGET_RELEASE} AND NOT TARGET ${DEAL_II_TARGET_DEBUG})
  include(${DEAL_II_TARGET_CONFIG})
endif()

if((CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
   OR NOT DEAL_II_BUILD_TYPE MATCHES "Release")
  set(deal_ii_flavour DEBUG)
else()
  set(deal_ii_flavour RELEASE)
endif()

set(library_hints HINTS ${DEAL_II_PATH})
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod ${library_hints} REQUIRED)
find_path(MUMPS_INCLUDE_DIR dmumps_c.h HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
find_library(MUMPS_LIBRARY dmumps ${library_hints} REQUIRED)
find_path(MUPARSER_INCLUDE_DIR muParser.h HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
find_library(MUPARSER_LIBRARY muparser ${library_hints} REQUIRED)
if(MSXFEM_WITH_GDAL)
  find_package(GDAL QUIET)
  if(NOT GDAL_FOUND)
    message(STATUS "GDAL was not found: this build reads text files, but no GIS files")
  endif()
endif()

function(msxfem_link_dependencies target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} SYSTEM
    PUBLIC ${DEAL_II_INCLUDE_DIRS}
    PRIVATE ${CHOLMOD_INCLUDE_DIR} ${MUMPS_INCLUDE_DIR} ${MUPARSER_INCLUDE_DIR})
  target_compile_definitions(${target}
    PUBLIC ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${deal_ii_flavour}})
  # deal.II names some 200 libraries. Loading only those in use shortens every start.
  target_link_options(${target} PUBLIC LINKER:--as-needed)
  target_link_libraries(${target}
    PUBLIC ${DEAL_II_TARGET_${deal_ii_flavour}}
    PRIVATE ${CHOLMOD_LIBRARY} ${MUMPS_LIBRARY} ${MUPARSER_LIBRARY})
  if(MSXFEM_WITH_GDAL AND GDAL_FOUND)
    target_link_libraries(${target} PRIVATE GDAL::GDAL)
    target_compile_definitions(${target} PRIVATE MSXFEM_WITH_GDAL)
  endif()
endfunction()
