cmake_minimum_required(VERSION 3.18)
project(monitor C)

find_program(RESIDUA residua REQUIRED)
add_custom_command(OUTPUT brake.h DEPENDS brake.smt2 VERBATIM
  COMMAND ${RESIDUA} compile ${CMAKE_CURRENT_SOURCE_DIR}/brake.smt2 -o brake.h
          --emit c-code --type *=u16 --choose speed)
add_executable(monitor main.c brake.h)
target_include_directories(monitor PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
