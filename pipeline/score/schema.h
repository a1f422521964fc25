#pragma once

#include <optional>

#include "pipeline/score/score_file.h"
#include "stages/base/settings.h"
#include "stages/dsp/reverb.h"
#include "stages/master/duck.h"
#include "stages/media/sound_file.h"

namespace sonoreel {

// The keys at the top of a score. Those of its elements come from their kinds.
Keys score_keys();
Settings top_settings(const ScoreFile& score, double duration);

enum class Original { kReplace, kKeep, kMix, kDuck };

struct OutputSettings {
  explicit OutputSettings(const Settings& top);

  int sample_rate;
  SampleFormat format;
  std::optional<double> loudness;  // LUFS; none leaves the mix as it is
  double true_peak;                // dBTP
  double fade_in;
  double fade_out;
  Original original;
  std::vector<int> tracks;  // of the film's sound, from 1 and in order; none for its main one
  double balance;
  double duck;
  DuckFor duck_for;
  bool overlay;
  bool overlay_tables;

  bool blends_original() const { return original == Original::kMix || original == Original::kDuck; }
};

struct ReverbSettings {
  explicit ReverbSettings(const Settings& top);

  Reverb::Room room;
  double gain;
  double highpass;
};

}  // namespace sonoreel
