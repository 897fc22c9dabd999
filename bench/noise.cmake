find_library(NLOPT_LIBRARY nlopt REQUIRED)
add_executable(bench_noise ${CMAKE_CURRENT_LIST_DIR}/noise.cpp)
target_compile_features(bench_noise PRIVATE cxx_std_20)
target_link_libraries(bench_noise PRIVATE talweg ${NLOPT_LIBRARY})
