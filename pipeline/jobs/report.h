#pragma once

#include <string>
#include <vector>

#include "pipeline/jobs/production.h"
#include "stages/master/loudness.h"

namespace sonoreel {

// What was found in the film and what was made of it, as JSON. docs/report.md describes the fields.
std::string report_json(Production& production, const Loudness& loudness, const std::string& output,
                        const Watch& watch);

// The notes that the given layers play, one track to a layer, as a MIDI file.
std::string midi_of(Production& production, const std::vector<Layer>& layers);

}  // namespace sonoreel
