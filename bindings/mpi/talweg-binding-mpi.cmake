# talweg::mpi exists if the project can find MPI for one of its languages. A project with no MPI
# still gets the rest of the package.
get_property(_talweg_languages GLOBAL PROPERTY ENABLED_LANGUAGES)
foreach(_talweg_language IN ITEMS C CXX Fortran)
  if(_talweg_language IN_LIST _talweg_languages AND NOT TARGET talweg::mpi)
    if(NOT TARGET MPI::MPI_${_talweg_language})
      find_package(MPI QUIET COMPONENTS ${_talweg_language})
    endif()
    if(TARGET MPI::MPI_${_talweg_language})
      include("${CMAKE_CURRENT_LIST_DIR}/talweg-mpi-targets.cmake")
      set_property(TARGET talweg::mpi APPEND PROPERTY INTERFACE_LINK_LIBRARIES
                   MPI::MPI_${_talweg_language})
    endif()
  endif()
endforeach()
unset(_talweg_languages)
