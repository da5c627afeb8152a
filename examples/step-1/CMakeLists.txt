cmake_minimum_required(VERSION 3.18)
project(step-1 LANGUAGES C CXX)

if(NOT TARGET msxfem::msxfem)
  find_package(msxfem 1.0 REQUIRED)
endif()

add_executable(step-1 step-1.cc)
target_link_libraries(step-1 PRIVATE msxfem::msxfem)
