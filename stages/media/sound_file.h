#pragma once

#include <optional>
#include <string>

#include "stages/base/sound.h"
#include "stages/base/timecode.h"
#include "stages/base/watch.h"

namespace sonoreel {

enum class SampleFormat { kInt24, kInt16, kFloat };

// Where a writer puts a file, and what messages call it.
struct Destination {
  std::string path;
  std::string name;
};

enum class SoundFormat { kWav, kFlac, kAiff, kOgg };
std::optional<SoundFormat> sound_format_for(const std::string& extension);

// By ITU-R BS.1770, in LUFS, LU and dBTP. Minus infinity is "not known", or silence.
struct Levels {
  double integrated = -INFINITY;
  double range = -INFINITY;
  double true_peak = -INFINITY;
  double most_momentary = -INFINITY;
  double most_short_term = -INFINITY;
};

// A sound that is ready to be written.
struct FinishedSound {
  SoundSource source;
  Sample length = 0;
  int rate = 48000;
  SampleFormat format = SampleFormat::kInt24;
  // For a Broadcast WAV's headers:
  FrameLabels labels = {};
  std::string name = "Score";
  Levels levels = {};
};

// Throws UsageError if the format cannot hold such a sound.
void check_sound_file(const std::string& name, SoundFormat format, SampleFormat samples, Sample length);

// WAV is Broadcast WAV, and RF64 past 4 GB. Integer samples are clipped to full scale.
void write_sound_file(const Destination& destination, SoundFormat format, const FinishedSound& sound, Watch& watch);

// The true peak of a sound file as a player would decode it.
float true_peak_of_file(const Destination& file, const Watch& watch);

// Rounds to `format`'s steps, clips, and aligns to the top of 32 bits.
int32_t to_integer(float value, SampleFormat format);

}  // namespace sonoreel
