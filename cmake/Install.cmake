# The installed package refers to its own files by relative paths, so it works wherever it is moved.
include(CMakePackageConfigHelpers)

set(TALWEG_INSTALL_CMAKEDIR ${CMAKE_INSTALL_LIBDIR}/cmake/talweg)
set(TALWEG_INSTALL_PKGCONFIGDIR ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(TARGETS talweg EXPORT talweg-targets)
install(DIRECTORY include/talweg TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
install(EXPORT talweg-targets NAMESPACE talweg:: DESTINATION ${TALWEG_INSTALL_CMAKEDIR})
write_basic_package_version_file(talweg-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/talweg-config.cmake ${PROJECT_BINARY_DIR}/talweg-config-version.cmake
        DESTINATION ${TALWEG_INSTALL_CMAKEDIR})

# For the .pc files: the folders of the headers and the libraries, seen from the .pc file's own.
file(RELATIVE_PATH TALWEG_PC_INCLUDEDIR ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM TALWEG_CXX_RUNTIME PREPEND -l OUTPUT_VARIABLE runtime_flags)
string(JOIN " " TALWEG_PC_PRIVATE ${TALWEG_DEPENDENCIES} ${runtime_flags})
if(TALWEG_LIBRARY_TYPE STREQUAL STATIC)
  set(TALWEG_PC_PUBLIC " ${TALWEG_PC_PRIVATE}")
endif()
configure_file(cmake/talweg.pc.in talweg.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/talweg.pc DESTINATION ${TALWEG_INSTALL_PKGCONFIGDIR})
