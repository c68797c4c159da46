pkg_check_modules(GATEWAY_LIBS REQUIRED IMPORTED_TARGET GLOBAL
  libevent_core libevent_extra libevent_openssl libssl libcurl libpq libpcsclite)
find_library(CSV csv REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/cli/main.c$")
add_library(gateway STATIC ${sources})
target_include_directories(gateway PUBLIC .)
target_link_libraries(gateway PUBLIC codecs PkgConfig::GATEWAY_LIBS ${CSV})

file(GLOB migrations CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/migrations/*.sql)
embed(gateway embedded_migrations ${migrations})

find_file(CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED)
file(GLOB pages CONFIGURE_DEPENDS console/pages/*)
embed(gateway embedded_pages ${pages} ${CHART_JS})
embed(gateway embedded_letter_style ${CMAKE_CURRENT_SOURCE_DIR}/print/letter.css)

add_executable(vrx cli/main.c)
target_link_libraries(vrx PRIVATE gateway)
