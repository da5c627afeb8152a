cmake_minimum_required(VERSION 3.18)
project(step-7 LANGUAGES C CXX)

if(NOT TARGET msxfem::msxfem)
  find_package(msxfem 1.1 REQUIRED)
endif()

add_executable(step-7 step-7.cc)
target_link_libraries(step-7 PRIVATE msxfem::msxfem)
