cmake_minimum_required(VERSION 3.18)
project(step-4 LANGUAGES C CXX)

if(NOT TARGET msxfem::msxfem)
  find_package(msxfem 1.0 REQUIRED)
endif()

add_executable(step-4 step-4.cc)
target_link_libraries(step-4 PRIVATE msxfem::msxfem)
