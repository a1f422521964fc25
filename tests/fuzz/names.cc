// The names of chords, modes and keys.
#include "stages/base/pitch.h"
#include "tests/fuzz/fuzz.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace sonoreel;
  fuzz_text(data, size, [](const std::string& text) {
    const std::string name = Tonality::parse(text).name();
    if (Tonality::parse(name).name() != name) std::abort();
  });
  return fuzz_text(data, size, [](const std::string& text) {
    const Chord chord = Chord::parse(text);
    if (!chord.holds(chord.nearest_note(60.5))) std::abort();
  });
}
