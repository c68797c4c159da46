pkg_check_modules(CODEC_LIBS REQUIRED IMPORTED_TARGET GLOBAL
  libcrypto libxml-2.0 xmlsec1-openssl jansson inih zlib)
find_library(UNISTRING unistring REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*.c)
add_library(codecs STATIC ${sources})
target_include_directories(codecs PUBLIC include PRIVATE .)
target_link_libraries(codecs PUBLIC PkgConfig::CODEC_LIBS ${UNISTRING} Threads::Threads)
set_source_files_properties(certificate/decode.c PROPERTIES COMPILE_OPTIONS -O3)
embed(codecs embedded_schema ${PROJECT_SOURCE_DIR}/schema/exchange.xsd)

# The program links the same code statically, so it runs from any prefix.
file(CONFIGURE OUTPUT version.c CONTENT "const char libvrx_release[] = VRX_RELEASE;\n")
add_library(libvrx SHARED version.c)
target_link_libraries(libvrx PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,codecs>)
target_link_options(libvrx PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(libvrx PROPERTIES OUTPUT_NAME vrx EXPORT_NAME vrx
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
