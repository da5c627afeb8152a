find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre HINTS ${header_hints})
find_library(HYPRE_LIBRARY HYPRE HINTS ${DEAL_II_PATH})
if(NOT HYPRE_INCLUDE_DIR OR NOT HYPRE_LIBRARY)
  message(STATUS "hypre was not found: the benchmark is not built")
  return()
endif()

add_executable(msxfem_benchmark measure.cc multigrid.cc)
target_include_directories(msxfem_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_include_directories(msxfem_benchmark SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
target_link_libraries(msxfem_benchmark PRIVATE msxfem ${HYPRE_LIBRARY})
msxfem_compile_options(msxfem_benchmark)

# No time is checked: only that every solver reaches the residual on a small case.
add_test(NAME benchmarks/compare
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/compare --program $<TARGET_FILE:msxfem_benchmark> --check
    --cores 1 --set Mesh/Cells=32 "--set=Fractures/Random network/Count=3" --cap 600 small)
get_directory_property(mpi_environment DIRECTORY ${PROJECT_SOURCE_DIR}/tests
  DEFINITION mpi_environment)
set_tests_properties(benchmarks/compare PROPERTIES ENVIRONMENT "${mpi_environment}" TIMEOUT 1200)

add_test(NAME benchmarks/growth
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/growth --build ${PROJECT_BINARY_DIR} --cores 1 --steps 2
    --peers cholmod-degree --set Mesh/Cells=64 "--set=Fractures/Random network/Count=12"
    --set Growth/Toughness=1e4)
set_tests_properties(benchmarks/growth PROPERTIES ENVIRONMENT "${mpi_environment}" TIMEOUT 1200)

set(few --set Mesh/Cells=32 "--set=Fractures/Random network/Count=3")
add_test(NAME benchmarks/whole-runs
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/whole-runs --build ${PROJECT_BINARY_DIR} --cores 1 ${few} small)
add_test(NAME benchmarks/single-solve
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/single-solve --build ${PROJECT_BINARY_DIR} --cores 1 ${few} pulled)
add_test(NAME benchmarks/ranks
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/ranks --build ${PROJECT_BINARY_DIR} --ranks 1,2 --cells 32)
set_tests_properties(benchmarks/whole-runs benchmarks/single-solve benchmarks/ranks
  PROPERTIES ENVIRONMENT "${mpi_environment}" TIMEOUT 1200)

find_library(UMFPACK_LIBRARY umfpack HINTS ${DEAL_II_PATH})
if(UMFPACK_LIBRARY)
  add_executable(msxfem_tangent_peers tangent/peers.cc)
  target_include_directories(msxfem_tangent_peers PRIVATE ${PROJECT_SOURCE_DIR}/source)
  target_include_directories(msxfem_tangent_peers SYSTEM PRIVATE
    ${CHOLMOD_INCLUDE_DIR} ${MUMPS_INCLUDE_DIR})
  target_link_libraries(msxfem_tangent_peers PRIVATE msxfem ${MUMPS_LIBRARY} ${UMFPACK_LIBRARY})
  msxfem_compile_options(msxfem_tangent_peers)

  add_test(NAME benchmarks/contact
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/contact --build ${PROJECT_BINARY_DIR} --cores 1 --cells 64
      "--set=Fractures/Random network/Count=12" "--set=Fractures/Random network/Minimum length=2"
      "--set=Fractures/Random network/Maximum length=3")
  set_tests_properties(benchmarks/contact PROPERTIES ENVIRONMENT "${mpi_environment}" TIMEOUT 1200)
endif()
