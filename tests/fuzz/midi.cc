#include "stages/compose/midi_import.h"
#include "tests/fuzz/fuzz.h"

// A MIDI file, through being played in place of a take's notes.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace sonoreel;
  try {
    Take take{.pieces = {{{0, 480000}}},
              .sections = {{0, 480000}},
              .beats = {0, 480000},
              .chords = {{0, 9000}, {9000, 480000}}};
    Watch watch;
    play_from(MidiSong::parse({reinterpret_cast<const char*>(data), size}, "fuzz"),
              {{"lead", {Part::kLead, 12}}, {"kick", {Part::kKick}}}, Clock(48000, {0}, 480000), take, watch);
  } catch (const UsageError&) {
  }
  return 0;
}
