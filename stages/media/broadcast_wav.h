// Private to stages/media.
#pragma once

#include <sndfile.h>

#include "stages/media/sound_file.h"

namespace sonoreel {

// Adds the bext chunk of EBU Tech 3285 and an iXML chunk, before any sample is written.
void describe_broadcast_wav(SNDFILE* file, const FinishedSound& sound);

}  // namespace sonoreel
