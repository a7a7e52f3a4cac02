# The two targets, for the libraries in laneplan_library_dir and the headers in laneplan_include_dir.
set(laneplan_shared_library "${laneplan_library_dir}/liblaneplan_c${CMAKE_SHARED_LIBRARY_SUFFIX}")
set(laneplan_static_library "${laneplan_library_dir}/liblaneplan_c${CMAKE_STATIC_LIBRARY_SUFFIX}")
if(TARGET laneplan::laneplan)
  return()
endif()

add_library(laneplan::laneplan SHARED IMPORTED GLOBAL)
set_target_properties(laneplan::laneplan PROPERTIES
  IMPORTED_LOCATION "${laneplan_shared_library}"
  INTERFACE_INCLUDE_DIRECTORIES "${laneplan_include_dir}")
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  set_target_properties(laneplan::laneplan PROPERTIES IMPORTED_SONAME liblaneplan_c.so)
else()
  set_target_properties(laneplan::laneplan PROPERTIES IMPORTED_NO_SONAME TRUE)
endif()

add_library(laneplan::static STATIC IMPORTED GLOBAL)
set_target_properties(laneplan::static PROPERTIES
  IMPORTED_LOCATION "${laneplan_static_library}"
  INTERFACE_INCLUDE_DIRECTORIES "${laneplan_include_dir}"
  INTERFACE_LINK_LIBRARIES "pthread;m;${CMAKE_DL_LIBS}")
