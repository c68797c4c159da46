# embed(TARGET NAME FILE...) builds files into a target, as the array NAME that NAME.h declares.
# The same file, run as a script, writes the C source.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(embed target name)
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/embedded)
    list(LENGTH ARGN count)
    file(CONFIGURE OUTPUT ${folder}/${name}.h @ONLY CONTENT [[
#pragma once
#include <stddef.h>
extern const struct @name@_file {
	const char *name;
	const unsigned char *bytes; /* with a NUL after them */
	size_t size;
} @name@[@count@];
]])
    add_custom_command(OUTPUT ${folder}/${name}.c DEPENDS ${ARGN} VERBATIM
      COMMAND ${CMAKE_COMMAND} -Dname=${name} -Dfolder=${folder} "-Dfiles=${ARGN}"
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
    target_sources(${target} PRIVATE ${folder}/${name}.c)
    target_include_directories(${target} PRIVATE ${folder})
  endfunction()
  return()
endif()

set(source "#include \"${name}.h\"\nconst struct ${name}_file ${name}[] = {\n")
foreach(path IN LISTS files)
  file(READ ${path} hex HEX)
  file(SIZE ${path} size)
  get_filename_component(base ${path} NAME)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND source "{ \"${base}\", (const unsigned char[]){ ${bytes}0 }, ${size} },\n")
endforeach()
file(WRITE ${folder}/${name}.c "${source}};\n")
