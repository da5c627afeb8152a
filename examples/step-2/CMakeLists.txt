cmake_minimum_required(VERSION 3.18)
project(step-2 LANGUAGES C CXX)

if(NOT TARGET msxfem::msxfem)
  find_package(msxfem 1.0 REQUIRED)
endif()

add_executable(step-2 step-2.cc)
target_link_libraries(step-2 PRIVATE msxfem::msxfem)
