#pragma once

#include <string>
#include <vector>

#include "stages/base/timecode.h"
#include "stages/compose/take.h"

namespace sonoreel {

struct MidiTrack {
  std::string name;
  Part part;
  std::vector<Note> notes;
  int program = 0;  // General MIDI's, from 0
};

constexpr int kDrumChannel = 9;
int usual_program(Part part);
// The channel, from 0, on which each of a file's tracks is written.
std::vector<int> midi_channels(const std::vector<Part>& parts);
// From 1 to 127. Synthesisers commonly square it to get an amplitude.
int midi_velocity(const Note& note);

// A type 1 Standard MIDI File. Its first track has the film's start, the tempo map, the metre, the key and a marker at
// each cut. Every event lies within a small fraction of a millisecond of its sample, however long the film.
std::string midi_file(const Take& music, const std::vector<MidiTrack>& tracks, Sample length,
                      const FrameLabels& labels);

}  // namespace sonoreel
