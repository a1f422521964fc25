#include "pipeline/store/take_file.h"
#include "stages/base/spool.h"
#include "stages/compose/midi.h"
#include "stages/compose/pieces.h"
#include "stages/look/likeness.h"
#include "tests/fuzz/fuzz.h"

// A take, through being saved again, and through a re-cut that takes a second out of a short black film.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace sonoreel;
  return fuzz_text(data, size, [](const std::string& text) {
    const TakeFile file = TakeFile::parse(text, {"fuzz"});
    file.text();
    const Likeness likeness(file.signature, 48000);
    const Take old = file.music.retimed(48000);
    const Reading reading{.clock = Clock(48000, {0}, 500000), .measures = {{.colour = {1, 1, 1}}}};
    const Spool black = Spool::open("/dev/zero");
    Commission asked{{{0, 500000}}, {}, Random(0)};
    asked.direction.kept = passages_of(old, {{{0, 250000}}, {{250000, 500000}, -48000}});
    midi_file(compose(reading, FrameStore(black, 16, {}), {asked}), {}, 500000, {});
  });
}
