# The target `doxygen` writes the reference of the public headers to html/ in the build folder.
find_package(Doxygen QUIET)
if(DOXYGEN_FOUND)
  configure_file(doc/Doxyfile.in Doxyfile @ONLY)
  add_custom_target(doxygen COMMAND Doxygen::doxygen Doxyfile VERBATIM)
endif()
