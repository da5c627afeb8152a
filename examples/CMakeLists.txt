# Builds the tutorial steps with the project. Each fails its test if it misses its known result.
get_directory_property(mpi_environment DIRECTORY ${PROJECT_SOURCE_DIR}/tests
  DEFINITION mpi_environment)

foreach(step step-1 step-2 step-3 step-4 step-5 step-6 step-7)
  add_subdirectory(${step})
  msxfem_compile_options(${step})
  target_compile_options(${step} PRIVATE -O1)
  set(command $<TARGET_FILE:${step}>)
  set(n_ranks 1)
  if(step MATCHES "step-[357]")
    set(n_ranks 2)
    list(PREPEND command ${MPIRUN} -n ${n_ranks})
  endif()
  add_test(NAME examples/${step} COMMAND ${command}
    WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${step})
  set_tests_properties(examples/${step} PROPERTIES
    ENVIRONMENT "${mpi_environment}" PROCESSORS ${n_ranks} TIMEOUT 1200)
endforeach()
