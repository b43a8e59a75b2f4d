# A project of its own: copy this folder anywhere, and build it against an installed flashcode.
cmake_minimum_required(VERSION 3.25)
project(flashcode_examples LANGUAGES CXX)

if(NOT TARGET flashcode::flashcode)
  find_package(flashcode REQUIRED)
endif()

add_library(syndrome MODULE syndrome_code.cpp)
add_library(ladder MODULE ladder_sector_code.cpp)
add_library(recency MODULE recency_policy.cpp)
add_library(ring MODULE ring_ftl.cpp)
target_link_libraries(syndrome PRIVATE flashcode::plugin)
target_link_libraries(ladder PRIVATE flashcode::plugin)
target_link_libraries(recency PRIVATE flashcode::plugin)
target_link_libraries(ring PRIVATE flashcode::plugin)
set_target_properties(syndrome ladder recency ring PROPERTIES PREFIX "")

add_executable(drive_device drive_device.cpp)
target_link_libraries(drive_device PRIVATE flashcode::flashcode)
