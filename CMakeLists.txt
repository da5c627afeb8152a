cmake_minimum_required(VERSION 3.18)
project(msxfem VERSION 1.1.0 LANGUAGES C CXX
  DESCRIPTION "Multiscale XFEM for heavily fractured rock")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(MSXFEM_NATIVE "Compile for this processor (-march=native)" OFF)
option(MSXFEM_WERROR "Treat compiler warnings as errors" OFF)
option(MSXFEM_WITH_GDAL "Read GIS files, if GDAL is found" ON)
option(MSXFEM_PRECOMPILE "Use a precompiled header" ON)
option(MSXFEM_TESTS "Build the tests, the examples and the benchmark" ${top_level})
option(MSXFEM_INSTALL "Add the rules for installing" ${top_level})
if(top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

if(top_level)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/compile_options.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS source/*.cc)
list(REMOVE_ITEM sources ${PROJECT_SOURCE_DIR}/source/main.cc)
add_library(msxfem SHARED ${sources})
add_library(msxfem::msxfem ALIAS msxfem)
set_target_properties(msxfem PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(msxfem
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE source)
target_compile_definitions(msxfem PRIVATE MSXFEM_VERSION="${PROJECT_VERSION}")
msxfem_link_dependencies(msxfem)
msxfem_compile_options(msxfem)
msxfem_precompile(msxfem)

add_executable(msxfem_program source/main.cc)
set_target_properties(msxfem_program PROPERTIES OUTPUT_NAME msxfem)
target_link_libraries(msxfem_program PRIVATE msxfem)
msxfem_compile_options(msxfem_program)

if(MSXFEM_INSTALL)
  include(cmake/install.cmake)
endif()
if(top_level)
  include(cmake/doxygen.cmake)
  include(cmake/package.cmake)
endif()

if(MSXFEM_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
  add_subdirectory(benchmarks)
endif()
