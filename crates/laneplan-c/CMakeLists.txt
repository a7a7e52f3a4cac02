# Builds the libraries with Cargo, as laneplan::laneplan (shared) and laneplan::static.
cmake_minimum_required(VERSION 3.21)
project(laneplan LANGUAGES C)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

find_program(LANEPLAN_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
execute_process(COMMAND "${LANEPLAN_CARGO}" pkgid WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  OUTPUT_VARIABLE package_id OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCH "[^#@]+$" version "${package_id}")
set(LANEPLAN_CARGO_PROFILE release CACHE STRING "Cargo's profile, whatever the build type is")
set(LANEPLAN_CARGO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")

string(REGEX REPLACE "^dev$" debug profile_folder "${LANEPLAN_CARGO_PROFILE}")
set(laneplan_library_dir "${LANEPLAN_CARGO_TARGET_DIR}/${profile_folder}")
set(laneplan_include_dir "${CMAKE_CURRENT_SOURCE_DIR}/include")
include(cmake/laneplan-targets.cmake)

add_custom_target(laneplan_cargo ALL
  COMMAND "${LANEPLAN_CARGO}" build --lib --package laneplan-c
    --profile "${LANEPLAN_CARGO_PROFILE}" --target-dir "${LANEPLAN_CARGO_TARGET_DIR}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  BYPRODUCTS "${laneplan_shared_library}" "${laneplan_static_library}"
  USES_TERMINAL VERBATIM)
add_dependencies(laneplan::laneplan laneplan_cargo)
add_dependencies(laneplan::static laneplan_cargo)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/laneplan")
configure_package_config_file(cmake/laneplan-config.cmake.in laneplan-config.cmake
  INSTALL_DESTINATION "${package_dir}" PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(laneplan-config-version.cmake VERSION "${version}" COMPATIBILITY AnyNewerVersion)
install(FILES "${laneplan_shared_library}" "${laneplan_static_library}" TYPE LIB)
install(FILES include/laneplan.h include/laneplan.hpp TYPE INCLUDE)
install(FILES cmake/laneplan-targets.cmake
  "${CMAKE_CURRENT_BINARY_DIR}/laneplan-config.cmake"
  "${CMAKE_CURRENT_BINARY_DIR}/laneplan-config-version.cmake"
  DESTINATION "${package_dir}")
