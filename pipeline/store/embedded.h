#pragma once

#include <span>
#include <string_view>

namespace sonoreel {

// A file of the source tree that is built into the binary.
struct EmbeddedFile {
  std::string_view name;
  std::string_view bytes;
};

// Defined in sources that cmake/embed.cmake writes.
std::span<const EmbeddedFile> embedded_presets();
std::span<const EmbeddedFile> embedded_styles();
std::span<const EmbeddedFile> embedded_commons();
std::span<const EmbeddedFile> embedded_page();

}  // namespace sonoreel
