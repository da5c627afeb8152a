# Read by cpack each time that it runs.

if(CPACK_MSXFEM_NATIVE)
  message(WARNING "This build has MSXFEM_NATIVE on, so its package may not run on other processors.")
endif()

if(NOT CPACK_DEBIAN_PACKAGE_MAINTAINER)
  execute_process(COMMAND git config user.email WORKING_DIRECTORY "${CPACK_MSXFEM_SOURCE_DIR}"
    OUTPUT_VARIABLE address OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(NOT address)
    message(FATAL_ERROR "A Debian package needs a maintainer's address. Set git's user.email, or "
      "run cpack -D \"CPACK_DEBIAN_PACKAGE_MAINTAINER=Name <address>\".")
  endif()
  set(CPACK_DEBIAN_PACKAGE_MAINTAINER "${CPACK_PACKAGE_VENDOR} <${address}>")
endif()
