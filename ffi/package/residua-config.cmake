# Gives the targets residua::residua (the shared library) and residua::static.
# Paths are relative to this file, so the prefix can be moved.

if(NOT TARGET residua::residua)
  get_filename_component(_residua_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

  add_library(residua::residua SHARED IMPORTED)
  set_target_properties(residua::residua PROPERTIES
    IMPORTED_LOCATION "${_residua_prefix}/lib/@SHARED@"
    INTERFACE_INCLUDE_DIRECTORIES "${_residua_prefix}/include")

  add_library(residua::static STATIC IMPORTED)
  set_target_properties(residua::static PROPERTIES
    IMPORTED_LOCATION "${_residua_prefix}/lib/libresidua.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_residua_prefix}/include"
    INTERFACE_LINK_LIBRARIES "pthread;${CMAKE_DL_LIBS};m")

  unset(_residua_prefix)
endif()
