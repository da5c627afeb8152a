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

# Up to 9.4 the package lists its folders in a variable, and from 9.5 its target brings them.
set(deal_ii_target ${DEAL_II_TARGET_${deal_ii_flavour}})
get_target_property(header_hints ${deal_ii_target} INTERFACE_INCLUDE_DIRECTORIES)
list(APPEND header_hints ${DEAL_II_INCLUDE_DIRS} ${DEAL_II_PATH}/include)
list(FILTER header_hints EXCLUDE REGEX "-NOTFOUND$")
set(library_hints HINTS ${DEAL_II_PATH})

find_path(EPETRA_INCLUDE_DIR Epetra_CrsMatrix.h PATH_SUFFIXES trilinos HINTS ${header_hints})
if((DEFINED DEAL_II_TRILINOS_WITH_EPETRA AND NOT DEAL_II_TRILINOS_WITH_EPETRA)
   OR NOT EXISTS ${EPETRA_INCLUDE_DIR}/Ifpack_ILU.h)
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} uses a Trilinos without Epetra and Ifpack, "
    "which msxfem needs. Trilinos 17 dropped them: build deal.II against an earlier version.")
endif()

# deal.II's headers must be compiled for the same processor and with the same switches as the
# library, in the user's program too. Its warnings, optimisation, hardening and debug information
# are left out: they are the builder's choice, and the last two triple the compile time.
separate_arguments(deal_ii_flags NATIVE_COMMAND
  "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${deal_ii_flavour}}")
list(FILTER deal_ii_flags EXCLUDE REGEX
  "^-(W|g|O|pedantic|std=|funroll|f[a-z]+-prefix-map|fstack-|fcf-protection|fPIC$|[DU]_FORTIFY)")
list(JOIN deal_ii_flags " " deal_ii_flags)

# Its choice of linker counts too: the default one takes half a minute over its libraries.
string(REGEX MATCH "-fuse-ld=[^ ]+" deal_ii_linker "${DEAL_II_LINKER_FLAGS}")

find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse HINTS ${header_hints} REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod ${library_hints} REQUIRED)
find_path(MUMPS_INCLUDE_DIR dmumps_c.h HINTS ${header_hints} REQUIRED)
find_library(MUMPS_LIBRARY dmumps ${library_hints} REQUIRED)
find_path(MUPARSER_INCLUDE_DIR muParser.h HINTS ${header_hints} REQUIRED)
find_library(MUPARSER_LIBRARY muparser ${library_hints} REQUIRED)
find_path(CLP_INCLUDE_DIR NAMES coin-or/ClpSimplex.hpp coin/ClpSimplex.hpp HINTS ${header_hints}
  REQUIRED)
find_library(CLP_LIBRARY Clp ${library_hints} REQUIRED)
find_library(COIN_UTILS_LIBRARY CoinUtils ${library_hints} REQUIRED)
if(MSXFEM_WITH_GDAL)
  # 3.2 brought the hook by which the readers keep GDAL off the network.
  find_package(GDAL 3.2 QUIET)
  if(NOT GDAL_FOUND)
    message(STATUS "GDAL 3.2 or later was not found: this build reads no GIS files")
  endif()
endif()

function(msxfem_link_dependencies target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} SYSTEM
    PUBLIC ${DEAL_II_INCLUDE_DIRS} ${EPETRA_INCLUDE_DIR}
    PRIVATE ${CHOLMOD_INCLUDE_DIR} ${MUMPS_INCLUDE_DIR} ${MUPARSER_INCLUDE_DIR})
  target_compile_definitions(${target}
    PUBLIC ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${deal_ii_flavour}})
  target_compile_options(${target} PUBLIC "$<$<COMPILE_LANGUAGE:CXX>:SHELL:${deal_ii_flags}>")
  # deal.II names some 200 libraries. Loading only those in use shortens every start.
  target_link_options(${target} PUBLIC LINKER:--as-needed ${deal_ii_linker})
  target_link_libraries(${target}
    PUBLIC ${deal_ii_target}
    PRIVATE ${CHOLMOD_LIBRARY} ${MUMPS_LIBRARY} ${MUPARSER_LIBRARY} ${CLP_LIBRARY}
            ${COIN_UTILS_LIBRARY})
  set_source_files_properties(source/base/linear_program.cc PROPERTIES
    COMPILE_OPTIONS -idirafter${CLP_INCLUDE_DIR})
  if(MSXFEM_WITH_GDAL AND GDAL_FOUND)
    target_link_libraries(${target} PRIVATE GDAL::GDAL)
    target_compile_definitions(${target} PRIVATE MSXFEM_WITH_GDAL)
  endif()
endfunction()
