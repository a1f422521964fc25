#pragma once

#include <memory>

#include "stages/media/sound_file.h"

namespace sonoreel {

class Track;

enum class SoundCodec { kAac, kPcm, kFlac, kOpus };
inline bool is_lossy(SoundCodec codec) { return codec == SoundCodec::kAac || codec == SoundCodec::kOpus; }

// Encodes a sound for a film's container. The result does not depend on the number of threads.
std::shared_ptr<const Track> encode_sound(const FinishedSound& sound, SoundCodec codec, Watch& watch);

// The true peak of an AAC or Opus track as a player would decode it.
float true_peak_of_track(const Track& track, const Watch& watch);

}  // namespace sonoreel
