if(MSXFEM_INSTALL)
  add_test(NAME package/install
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-install ${PROJECT_BINARY_DIR})
  set_tests_properties(package/install PROPERTIES
    ENVIRONMENT "${mpi_environment};CMAKE=${CMAKE_COMMAND};CXX=${CMAKE_CXX_COMPILER}" TIMEOUT 1200)
endif()

add_test(NAME package/later_deal_ii
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-later-deal-ii ${deal.II_DIR})
set_tests_properties(package/later_deal_ii PROPERTIES
  ENVIRONMENT "CMAKE=${CMAKE_COMMAND};CXX=${CMAKE_CXX_COMPILER}" TIMEOUT 1200)
