# A user's project that takes msxfem from the git URL in REPOSITORY, at COMMIT.
cmake_minimum_required(VERSION 3.18)
project(consumer LANGUAGES C CXX)

include(FetchContent)
FetchContent_Declare(msxfem GIT_REPOSITORY ${REPOSITORY} GIT_TAG ${COMMIT})
FetchContent_MakeAvailable(msxfem)

foreach(target msxfem_tests msxfem_benchmark step-1 doxygen)
  if(TARGET ${target})
    message(FATAL_ERROR "A project that fetches msxfem must not get its target ${target}.")
  endif()
endforeach()

add_executable(consumer ${msxfem_SOURCE_DIR}/examples/step-1/step-1.cc)
target_link_libraries(consumer PRIVATE msxfem::msxfem)
