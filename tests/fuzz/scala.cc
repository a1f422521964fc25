#include "stages/elements/scales/scala.h"

#include <cmath>

#include "tests/fuzz/fuzz.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  return fuzz_text(data, size, [](const std::string& text) {
    if (text.starts_with("!k")) sonoreel::parse_keyboard(text, "fuzz", {0.3, 0.58, 1});
    for (const double octaves : sonoreel::parse_scala(text, "fuzz")) {
      if (!std::isfinite(octaves)) std::abort();
    }
  });
}
