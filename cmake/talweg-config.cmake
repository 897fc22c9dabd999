include("${CMAKE_CURRENT_LIST_DIR}/talweg-targets.cmake")

# Each installed binding adds its own target.
file(GLOB _talweg_bindings "${CMAKE_CURRENT_LIST_DIR}/talweg-binding-*.cmake")
foreach(_talweg_binding IN LISTS _talweg_bindings)
  include("${_talweg_binding}")
endforeach()
unset(_talweg_bindings)
unset(_talweg_binding)
