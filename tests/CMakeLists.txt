# All C++ tests are one program, since every executable costs a link against deal.II.
file(GLOB test_sources CONFIGURE_DEPENDS */*.cc)
list(FILTER test_sources EXCLUDE REGEX "/tests/fuzz/")
add_executable(msxfem_tests ${test_sources})
target_include_directories(msxfem_tests PRIVATE . ${PROJECT_SOURCE_DIR}/source)
target_include_directories(msxfem_tests SYSTEM PRIVATE ${MUMPS_INCLUDE_DIR})
target_link_libraries(msxfem_tests PRIVATE msxfem ${CMAKE_DL_LIBS})
if(MSXFEM_WITH_GDAL AND GDAL_FOUND)
  target_link_libraries(msxfem_tests PRIVATE GDAL::GDAL)
  target_compile_definitions(msxfem_tests PRIVATE MSXFEM_WITH_GDAL)
endif()
msxfem_compile_options(msxfem_tests)
target_compile_options(msxfem_tests PRIVATE -O1)
msxfem_precompile(msxfem_tests)

set(MPIRUN ${CMAKE_CURRENT_SOURCE_DIR}/support/mpirun CACHE INTERNAL "")
set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_ess_singleton_isolated=1
  OMPI_MCA_orte_create_session_dirs=0 OMPI_MCA_pml=ob1
  # Open MPI 5 has other names for two of these.
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none)

file(GLOB references CONFIGURE_DEPENDS */*.output)
if(NOT (MSXFEM_WITH_GDAL AND GDAL_FOUND))
  list(FILTER references EXCLUDE REGEX "/gis_[^/]*$")
endif()
foreach(reference ${references})
  string(REGEX MATCH "([^/]+)/([^/.]+)(\\.mpirun=([0-9]+))?\\.output$" unused ${reference})
  set(name ${CMAKE_MATCH_1}/${CMAKE_MATCH_2}${CMAKE_MATCH_3})
  set(command $<TARGET_FILE:msxfem_tests> ${CMAKE_MATCH_2})
  set(n_ranks 1)
  if(CMAKE_MATCH_4)
    set(n_ranks ${CMAKE_MATCH_4})
    list(PREPEND command ${MPIRUN} -n ${n_ranks})
  endif()
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/support/compare
    ${reference} ${CMAKE_CURRENT_BINARY_DIR}/runs/${name} ${command})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${mpi_environment}" PROCESSORS ${n_ranks} TIMEOUT 1200)
endforeach()

add_test(NAME support/every_test_is_run COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/support/check-outputs
  ${CMAKE_CURRENT_SOURCE_DIR})

add_subdirectory(program)
add_subdirectory(black_box)
add_subdirectory(package)
add_subdirectory(released)
