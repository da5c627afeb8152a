# Compiler flags of the project's own targets, besides those that dependencies.cmake takes from deal.II.

function(msxfem_compile_options target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wno-psabi -fPIC -fno-math-errno
    # GCC 12 misreads the inline storage of Boost's small_vector.
    $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition -fcx-limited-range -Wno-stringop-overread>
    $<$<CONFIG:Debug>:-Og -g1>
    $<$<BOOL:${MSXFEM_NATIVE}>:-march=native>
    $<$<BOOL:${MSXFEM_WERROR}>:-Werror>)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
endfunction()

function(msxfem_precompile target)
  if(MSXFEM_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE
      <deal.II/base/point.h> <deal.II/base/symmetric_tensor.h>
      <Epetra_CrsMatrix.h> <Epetra_Vector.h> <filesystem> <fstream> <optional>)
  endif()
endfunction()
