// A score file, through its rehearsal: every key, formula and reference. The last line is also tried as a --set.
#include "pipeline/assembly.h"
#include "pipeline/job_film.h"
#include "tests/fuzz/fuzz.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace sonoreel;
  return fuzz_text(data, size, [](const std::string& text) {
    // With no way to name a folder, a score can refer to no file outside this one, which does not exist.
    if (text.find('\\') != std::string::npos || text.find("\"/") != std::string::npos ||
        text.find("'/") != std::string::npos)
      return;
    Score score = Score::from_text(text, {"fuzz", 1, "/nonexistent"});
    if (const size_t last = text.rfind("#set "); last != std::string::npos && text.find('/', last) == std::string::npos)
      score.set(text.substr(last + 5));
    Score::from_text(score.text("/nonexistent"), {"again", 1});
    const Watch watch;
    JobFilm film(nullptr, OutputSettings(top_settings(score, 2)), 2, watch);
    Assembly assembly(score, film, {});
    assembly.check_everything();
  });
}
