find_package(GTest REQUIRED)

# Tests spend their time in the library, so they are built for a quick compilation.
add_compile_options(-O0)

file(GLOB kit_sources CONFIGURE_DEPENDS kit/*.cpp)
add_library(talweg_test_kit STATIC ${kit_sources})
target_link_libraries(talweg_test_kit PUBLIC talweg_objects GTest::gtest)
target_include_directories(talweg_test_kit PUBLIC .)
target_compile_definitions(talweg_test_kit PRIVATE TALWEG_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One program for each folder that holds tests: methods/constrained gives test_methods_constrained.
file(GLOB_RECURSE test_sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *_test.cpp)
foreach(source IN LISTS test_sources)
  cmake_path(GET source PARENT_PATH folder)
  string(REPLACE / _ name ${folder})
  if(NOT TARGET test_${name})
    add_executable(test_${name} $<TARGET_OBJECTS:talweg_objects>)
    target_link_libraries(test_${name} PRIVATE talweg_test_kit GTest::gtest_main)
    add_test(NAME ${name} COMMAND test_${name} --gtest_brief=1)
    set_tests_properties(${name} PROPERTIES TIMEOUT 1200 ENVIRONMENT OPENBLAS_NUM_THREADS=1)
  endif()
  target_sources(test_${name} PRIVATE ${source})
endforeach()

# A decimal-comma locale for the option tests, made here so that the machine need not have one.
find_program(LOCALEDEF localedef)
if(LOCALEDEF AND EXISTS /usr/share/i18n/locales/de_DE)
  set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
  add_custom_command(OUTPUT ${locales}/de_DE.UTF-8/LC_NUMERIC
                     COMMAND ${CMAKE_COMMAND} -E make_directory ${locales}
                     COMMAND ${LOCALEDEF} -i de_DE -f UTF-8 ${locales}/de_DE.UTF-8)
  target_sources(test_capi PRIVATE ${locales}/de_DE.UTF-8/LC_NUMERIC)
  set_property(TEST capi APPEND PROPERTY ENVIRONMENT LOCPATH=${locales})
endif()
