#pragma once

#include <string>
#include <vector>

#include "stages/base/watch.h"
#include "stages/compose/midi_reader.h"
#include "stages/compose/take.h"

namespace sonoreel {

// A layer's playing of one part, which is a track of the MIDI file that it writes.
struct Chair {
  std::string layer;
  Performance performance;
  std::vector<Note> notes = {};  // that it has in the take
  std::vector<Span> stage = {};  // the pieces that it plays
};

// Has each chair play the song's track of its layer's name, or for a file of one track its own channel, and takes the
// song's tempo map, and its key if it was transposed. A note that has not been touched stays the take's own, to the
// sample. Warns of what is unmatched.
void play_from(const MidiSong& song, const std::vector<Chair>& chairs, const Clock& clock, Take& take, Watch& watch);

}  // namespace sonoreel
