# What `cmake --install` puts in place. The result works under any prefix, and can be moved.
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(msxfem_program PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})
set_target_properties(msxfem msxfem_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS msxfem EXPORT msxfem)
install(TARGETS msxfem_program)
install(DIRECTORY include/msxfem TYPE INCLUDE)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/msxfem)
set(staging_dir ${PROJECT_BINARY_DIR}/to_install)
install(EXPORT msxfem NAMESPACE msxfem:: FILE msxfem-targets.cmake DESTINATION ${package_dir})
configure_file(cmake/msxfem-config.cmake.in ${staging_dir}/msxfem-config.cmake @ONLY)
write_basic_package_version_file(${staging_dir}/msxfem-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${staging_dir}/msxfem-config.cmake ${staging_dir}/msxfem-config-version.cmake
  DESTINATION ${package_dir})

# These keep their places relative to each other, so that the manual's links hold.
set(data_dir ${CMAKE_INSTALL_DATADIR}/msxfem)
install(DIRECTORY doc examples prm DESTINATION ${data_dir}
  REGEX "/(Doxyfile\\.in|examples/CMakeLists\\.txt|examples/[^/]+/(build|output))$" EXCLUDE)
file(GLOB front_pages CONFIGURE_DEPENDS README.md LICENSE* CITATION.cff)
install(FILES ${front_pages} DESTINATION ${data_dir})

# Python looks for a script's modules beside the file that a link points to.
install(PROGRAMS scripts/plot DESTINATION ${data_dir}/scripts)
install(DIRECTORY scripts/msxfem_tools DESTINATION ${data_dir}/scripts
  FILES_MATCHING PATTERN "*.py" PATTERN paper EXCLUDE PATTERN __pycache__ EXCLUDE)
file(RELATIVE_PATH bin_to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/msxfem)
file(CREATE_LINK ${bin_to_data}/scripts/plot ${staging_dir}/msxfem-plot SYMBOLIC)
install(FILES ${staging_dir}/msxfem-plot TYPE BIN)
