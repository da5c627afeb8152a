# Tests of `msxfem --system`. The C++ tests in this folder are part of msxfem_tests.

# Debian's Python packages belong to /usr/bin/python3, which need not come first on the path.
find_program(MSXFEM_PYTHON python3 HINTS /usr/bin)

# Adds a test that runs a script with its own folder, the arguments and the program. The test is
# listed as disabled if Python lacks the modules.
function(add_system_test name n_ranks modules script)
  set(program $<TARGET_FILE:msxfem_program>)
  if(n_ranks GREATER 1)
    string(APPEND name .mpirun=${n_ranks})
    list(PREPEND program ${MPIRUN} -n ${n_ranks})
  endif()
  add_test(NAME black_box/${name}
    COMMAND ${MSXFEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script}
            ${CMAKE_CURRENT_BINARY_DIR}/runs/${name} ${ARGN} ${program})
  execute_process(RESULT_VARIABLE is_missing OUTPUT_QUIET ERROR_QUIET
    COMMAND ${MSXFEM_PYTHON} -c
            "import importlib.util as u; assert all(map(u.find_spec, '${modules}'.split()))")
  set_tests_properties(black_box/${name} PROPERTIES
    ENVIRONMENT "${mpi_environment}" PROCESSORS ${n_ranks} TIMEOUT 1200)
  if(is_missing)
    set_tests_properties(black_box/${name} PROPERTIES DISABLED TRUE)
  endif()
endfunction()

foreach(n_ranks 1 2)
  add_system_test(getfem_quadrilaterals ${n_ranks} "scipy getfem" getfem_plate.py quadrilaterals)
  add_system_test(getfem_triangles ${n_ranks} "scipy getfem" getfem_plate.py triangles)
  add_system_test(round_trip ${n_ranks} scipy round_trip.py ${CMAKE_CURRENT_SOURCE_DIR}/network.prm)
  add_system_test(system_files ${n_ranks} scipy system_files.py)
endforeach()
add_system_test(round_trip_3d 2 scipy round_trip.py ${CMAKE_CURRENT_SOURCE_DIR}/disc.prm)
