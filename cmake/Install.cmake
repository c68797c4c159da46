# What `cmake --install` puts where. No file may know the prefix before that moment.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(packages ${CMAKE_INSTALL_LIBDIR}/cmake/vrx)

install(TARGETS vrx)
install(TARGETS libvrx EXPORT vrx INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY codecs/include/vrx TYPE INCLUDE)
install(EXPORT vrx NAMESPACE vrx:: FILE vrxConfig.cmake DESTINATION ${packages})
write_basic_package_version_file(vrxConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/vrxConfigVersion.cmake DESTINATION ${packages})

file(RELATIVE_PATH up_to_prefix /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
configure_file(cmake/vrx.pc.in vrx.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/vrx.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(DIRECTORY schema examples deploy/cluster deploy/prometheus
  DESTINATION ${CMAKE_INSTALL_DATADIR}/vrx)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(FILES deploy/completion.bash RENAME vrx
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

install(FILES deploy/vrx.sysusers RENAME vrx.conf DESTINATION lib/sysusers.d)
install(FILES deploy/vrx.tmpfiles RENAME vrx.conf DESTINATION lib/tmpfiles.d)
install(CODE "get_filename_component(bindir \"\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_BINDIR}\" ABSOLUTE)
  set(unit \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/lib/systemd/system/vrx.service\")
  configure_file(\"${PROJECT_SOURCE_DIR}/deploy/vrx.service.in\" \"\${unit}\" @ONLY)
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES \"\${unit}\")")

# The manual pages are made from the program's help and from docs/, so they cannot drift.
find_program(LOWDOWN lowdown REQUIRED)
add_custom_command(OUTPUT vrx.1 vrx.conf.5 libvrx.3 VERBATIM
  DEPENDS vrx cmake/manual-pages docs/configuration.md docs/library.md
  COMMAND ${PROJECT_SOURCE_DIR}/cmake/manual-pages $<TARGET_FILE:vrx> ${PROJECT_SOURCE_DIR}/docs)
add_custom_target(manual ALL DEPENDS vrx.1 vrx.conf.5 libvrx.3)
install(FILES ${PROJECT_BINARY_DIR}/vrx.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/libvrx.3 DESTINATION ${CMAKE_INSTALL_MANDIR}/man3)
install(FILES ${PROJECT_BINARY_DIR}/vrx.conf.5 DESTINATION ${CMAKE_INSTALL_MANDIR}/man5)
