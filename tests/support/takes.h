#pragma once

#include "pipeline/store/json.h"
#include "stages/base/text.h"
#include "tests/support/faults.h"

namespace sonoreel::test {

// The demo film, small, as cut1.mp4.
class Takes : public Faults {
 protected:
  Takes() { ffmpeg(fmt::format("-i {} -s 128x72 -preset ultrafast cut1.mp4", source("samples/demo.mp4"))); }

  // Writes NAME.wav, .mid and .json, and returns the report.
  static Json score(const std::string& name, const std::string& arguments) {
    ok(fmt::format("sonoreel score {1} -o {0}.wav --midi {0}.mid --report {0}.json --overwrite", name, arguments));
    return Json::parse(read(name + ".json"));
  }

  // As midicsv lists them, without their tracks and channels.
  static std::string notes_in(const std::string& name) {
    return ok("midicsv " + name + ".mid | grep Note_ | cut -d, -f2,3,5,6 | sort");
  }

  static double level(const Block& sound, double from, double to) { return to_db(rms(part(sound, from, to)) + 1e-12); }
};

}  // namespace sonoreel::test
