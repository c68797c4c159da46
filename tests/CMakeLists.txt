pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB units CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS units)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE gateway PkgConfig::CMOCKA)
  target_compile_definitions(${name} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# These link libvrx alone, with its allocations sent through allocations/failing.c.
set(samples ${CMAKE_CURRENT_BINARY_DIR}/samples)
add_test(NAME allocation_samples
  COMMAND /usr/bin/python3 ${CMAKE_CURRENT_SOURCE_DIR}/allocations/samples.py ${samples})
set_tests_properties(allocation_samples PROPERTIES FIXTURES_SETUP samples
  ENVIRONMENT PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/system)
add_library(failing OBJECT allocations/failing.c allocations/samples.c)
target_link_libraries(failing PUBLIC codecs PkgConfig::CMOCKA)
target_compile_definitions(failing PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}" SAMPLES_DIR="${samples}")
foreach(function malloc calloc realloc free
    vrx_arena_alloc vrx_arena_grow vrx_arena_copy vrx_arena_string)
  target_link_options(failing INTERFACE LINKER:--wrap=${function})
endforeach()
foreach(part formats verdicts reader messages)
  set(name allocations_${part})
  add_executable(${name} allocations/test_${part}.c)
  target_link_libraries(${name} PRIVATE failing)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED samples)
endforeach()

add_library(example OBJECT ../examples/show-card.c)
target_link_libraries(example PRIVATE codecs)

add_executable(prepare_statements system/prepare_statements.c)
target_link_libraries(prepare_statements PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,gateway>)

foreach(name bench_codecs bench_load)
  add_executable(${name} bench/${name}.c)
  target_link_libraries(${name} PRIVATE gateway)
endforeach()

# Without libFuzzer the targets are only compiled, which keeps them in step with the library.
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/fuzz_*.c)
if(NOT VRX_FUZZ)
  add_library(fuzzers OBJECT ${fuzzers})
  target_link_libraries(fuzzers PRIVATE gateway)
  return()
endif()
foreach(source IN LISTS fuzzers)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE gateway)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
