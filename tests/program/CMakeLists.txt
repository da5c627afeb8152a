# End-to-end tests of the program and the scripts: one ctest for each test_*.py.
set(MSXFEM_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with numpy, scipy and matplotlib")
set(environment ${mpi_environment} MSXFEM=$<TARGET_FILE:msxfem_program> MPIRUN=${MPIRUN}
  PYTHONPATH=${PROJECT_SOURCE_DIR}/scripts PYTHONDONTWRITEBYTECODE=1
  # Spares each start the search for network hardware, and each refusal a wait of two seconds.
  OMPI_MCA_pml=ob1 OMPI_MCA_odls_base_sigkill_timeout=0)

# scripts/run starts mpirun itself, which needs its session folder.
list(FILTER environment EXCLUDE REGEX create_session_dirs)

file(GLOB modules CONFIGURE_DEPENDS test_*.py)
foreach(module ${modules})
  get_filename_component(module ${module} NAME_WE)
  string(REGEX REPLACE "^test_" "program/" name ${module})
  add_test(NAME ${name} COMMAND ${MSXFEM_PYTHON} -m unittest --verbose ${module}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1200)
endforeach()

add_test(NAME program/verification COMMAND ${MSXFEM_PYTHON} ${PROJECT_SOURCE_DIR}/scripts/verify)
set_tests_properties(program/verification PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1200)
