cmake_minimum_required(VERSION 3.25)
project(vrx VERSION 1.0.0 LANGUAGES C
  DESCRIPTION "Vehicle registration certificates and their exchange between states")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()
set(VRX_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")
option(VRX_TESTS "Build the tests, which need cmocka" OFF)
option(VRX_FUZZ "Build the libFuzzer targets, which need clang" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_definitions(_GNU_SOURCE VRX_RELEASE="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wpedantic -Werror -Wshadow -Wconversion -Wcast-qual -Wvla
  -Wformat=2 -Wno-format-nonliteral -Wstrict-prototypes -Wmissing-prototypes
  -fno-semantic-interposition)
if(VRX_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
if(VRX_SANITIZE)
  add_compile_options(-fsanitize=${VRX_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${VRX_SANITIZE})
endif()

include(cmake/Embed.cmake)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(codecs)
add_subdirectory(gateway)
if(VRX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
