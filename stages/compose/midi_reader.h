#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace sonoreel {

// What a Standard MIDI File of type 0 or 1 holds that can be played.
class MidiSong {
 public:
  struct Key {
    double start;  // in beats, as is its end
    double end;
    int channel;
    int pitch;
    int velocity;
  };
  struct Track {
    std::string name;
    std::vector<Key> keys;  // a note that the pedal holds ends with the pedal
  };

  // Throws UsageError, which names the file by `name`.
  static MidiSong parse(std::string_view bytes, const std::string& name);

  // By its tempo map. A beat is a crotchet.
  double seconds(double beat) const;

  std::string name;
  bool is_one_track = false;  // type 0
  std::vector<Track> tracks;
  std::map<double, double> tempos = {{0, 0.5}};  // seconds a beat, from each beat on
  std::map<double, int> metres = {{0, 4}};       // beats a bar, likewise

 private:
  std::map<double, double> arrivals_;  // when each tempo starts
};

}  // namespace sonoreel
