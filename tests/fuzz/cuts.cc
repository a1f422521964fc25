// Timelines in every format, lists of times, timecodes and moments.
#include "stages/timeline/edit_list.h"
#include "tests/fuzz/fuzz.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace sonoreel;
  return fuzz_text(data, size, [](const std::string& text) {
    const Clock clock(48000, {0, 1602, 3204, 96000, 480000}, 500000);
    for (const FrameLabels& labels : {FrameLabels{}, FrameLabels{{30000, 1001}, Timecode::parse("01:00:00;00")}}) {
      for (const Transition& cut : parse_edit_list(text, "fuzz", clock, labels).transitions) {
        if (cut.frame < 1 || cut.frame >= clock.frames() || cut.first < 0 || cut.last >= clock.frames()) std::abort();
      }
    }
  });
}
