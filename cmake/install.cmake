# What `cmake --install` and the Debian package hold. The presets are in the binary; their copies are for reading.
include(GNUInstallDirs)

set(generated ${PROJECT_BINARY_DIR}/generated)
add_custom_command(TARGET sonoreel POST_BUILD
  COMMAND ${CMAKE_COMMAND} -E make_directory ${generated}
  COMMAND sonoreel man > ${generated}/sonoreel.1
  COMMAND gzip -9nf ${generated}/sonoreel.1
  COMMAND sonoreel completion bash > ${generated}/sonoreel
  COMMAND sonoreel completion zsh > ${generated}/_sonoreel
  COMMAND sonoreel completion fish > ${generated}/sonoreel.fish)

install(TARGETS sonoreel)
# Hosts look in lib/lv2, whatever the architecture.
install(TARGETS statson DESTINATION lib/lv2/sonoreel.lv2)
install(FILES ${bundle}/manifest.ttl ${bundle}/statson.ttl DESTINATION lib/lv2/sonoreel.lv2)
install(FILES ${generated}/sonoreel.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/sonoreel DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${generated}/_sonoreel DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(FILES ${generated}/sonoreel.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
install(DIRECTORY configs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/sonoreel/presets)
install(DIRECTORY samples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/sonoreel/samples USE_SOURCE_PERMISSIONS PATTERN "*.scored*" EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Sonoreel authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "${PROJECT_DESCRIPTION}")
set(CPACK_PACKAGE_DESCRIPTION "Scores a cut from the command line, batches a folder of clips, and previews the result.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION video)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "xdg-utils, mpv, parallel")
include(CPack)
