# A user's project that enables only Fortran. It takes Talweg from a source tree if one is given,
# and else from an installation.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES Fortran)

if(TALWEG_SOURCE)
  include(FetchContent)
  FetchContent_Declare(talweg SOURCE_DIR ${TALWEG_SOURCE})
  FetchContent_MakeAvailable(talweg)
else()
  find_package(talweg 1.0 REQUIRED)
endif()

add_executable(rosenbrock ../../../../examples/fortran/rosenbrock.f90)
add_executable(heat ../../../../examples/fortran/heat.f)
target_link_libraries(rosenbrock PRIVATE talweg::fortran)
target_link_libraries(heat PRIVATE talweg::fortran)
