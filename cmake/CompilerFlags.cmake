set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_C_EXTENSIONS OFF)

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra>")
  if(TALWEG_WARNINGS_AS_ERRORS)
    add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Werror>")
  endif()
  # These change no result: the library reads neither errno nor the exception flags.
  set(TALWEG_NUMERIC_FLAGS -fopenmp-simd -fno-math-errno -fno-trapping-math)
  if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
    # "omp simd" permits vectorizing, and a loop that clang leaves narrow is no fault.
    list(APPEND TALWEG_NUMERIC_FLAGS -Wno-pass-failed)
  endif()
endif()

if(TALWEG_SANITIZE)
  add_compile_options(-fsanitize=${TALWEG_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${TALWEG_SANITIZE})
endif()
