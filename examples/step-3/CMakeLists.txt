cmake_minimum_required(VERSION 3.18)
project(step-3 LANGUAGES C CXX)

if(NOT TARGET msxfem::msxfem)
  find_package(msxfem 1.0 REQUIRED)
endif()

add_executable(step-3 step-3.cc)
target_link_libraries(step-3 PRIVATE msxfem::msxfem)
