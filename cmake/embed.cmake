# Writes OUTPUT, a source file whose FUNCTION returns the FILES. Run with cmake -P.
set(arrays "")
set(entries "")
set(index 0)
foreach(path IN LISTS FILES)
  file(READ "${path}" hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  get_filename_component(name "${path}" NAME)
  string(APPEND arrays "const char kFile${index}[] = \"${escaped}\";\n")
  string(APPEND entries "    {\"${name}\", {kFile${index}, sizeof kFile${index} - 1}},\n")
  math(EXPR index "${index} + 1")
endforeach()
file(WRITE "${OUTPUT}"
  "#include \"pipeline/store/embedded.h\"\nnamespace sonoreel {\nnamespace {\n${arrays}"
  "const EmbeddedFile kFiles[] = {\n${entries}};\n}\n"
  "std::span<const EmbeddedFile> ${FUNCTION}() { return kFiles; }\n}\n")
