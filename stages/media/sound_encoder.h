#pragma once

#include <memory>

#include "stages/media/sound_file.h"

namespace sonoreel {

class Track;

enum class SoundCodec { kAac, kPcm, kFlac, kOpus };
inline bool is_lossy(SoundCodec codec) { return codec == SoundCodec::kAac || codec == SoundCodec::kOpus; }

struct EncodedSound {
  std::shared_ptr<const Track> track;
  float true_peak;  // of a lossy one, as a player would decode it
};

// Encodes a sound for a film's container. The result does not depend on the number of threads.
EncodedSound encode_sound(const FinishedSound& sound, SoundCodec codec, Watch& watch);

}  // namespace sonoreel
