#pragma once

#include "stages/compose/midi.h"
#include "stages/elements/instruments/instrument.h"

namespace sonoreel {

// Throws UsageError if the file is no SoundFont, or if this build cannot play one.
void check_soundfont(const std::string& path);

// Plays the tracks through FluidSynth, dry. A note starts within 64 samples of its time.
std::unique_ptr<Instrument> make_sampler(const std::string& soundfont, const std::vector<MidiTrack>& tracks,
                                         int sample_rate);

}  // namespace sonoreel
