// A score file, through its rehearsal: every key, formula and reference. The last line is also tried as a --set.
#include "pipeline/score/ensemble.h"
#include "tests/fuzz/fuzz.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace sonoreel;
  return fuzz_text(data, size, [](const std::string& text) {
    // With no way to name a folder, a score can refer to no file outside this one, which does not exist.
    if (text.find('\\') != std::string::npos || text.find("\"/") != std::string::npos ||
        text.find("'/") != std::string::npos)
      return;
    ScoreFile score = ScoreFile::from_text(text, {"fuzz", 1, "/nonexistent"});
    if (const size_t last = text.rfind("#set "); last != std::string::npos && text.find('/', last) == std::string::npos)
      score.set(text.substr(last + 5));
    ScoreFile::from_text(score.text("/nonexistent"), {"again", 1});
    StandIn stand_in(nullptr, OutputSettings(top_settings(score, 2)).sample_rate, 2);
    Ensemble ensemble(score, stand_in);
    ensemble.check_everything();
  });
}
