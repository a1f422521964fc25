#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>

#include "pipeline/store/take_file.h"
#include "stages/compose/cue.h"
#include "stages/compose/midi_reader.h"
#include "stages/look/find_matches.h"

namespace sonoreel {

// A saved take, brought onto this film's clock.
struct KeptTake {
  KeptTake(const TakeFile& file, Kinship found, int sample_rate)
      : music(file.music.retimed(sample_rate, found.stretch)), kinship(std::move(found)) {}

  Take music;
  Kinship kinship;
};

// All that the music of one film rests on, beside its score and its reading.
struct Heritage {
  std::optional<KeptTake> take;
  bool fits = false;             // only the take's themes are used
  std::set<std::string> played;  // the score's cues that the take has already, as they are typed
  std::vector<Cue> withdrawn;
  Value earlier = Value::list();          // for the next take's file
  std::map<std::string, KeptTake> locks;  // by path
  std::vector<Cue> hits;                  // from a list of markers
  std::shared_ptr<const MidiSong> song;
  std::function<std::vector<Span>()> speech;  // that the music makes room for
  Watch* watch = nullptr;
};

}  // namespace sonoreel
