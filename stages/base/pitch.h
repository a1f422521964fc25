#pragma once

#include <cmath>
#include <string>
#include <string_view>
#include <vector>

// Notes are MIDI numbers: 60 is middle C, 69 is A at 440 Hz. A pitch class is 0 for C up to 11 for B.
namespace sonoreel {

inline double note_hz(double note) { return 440 * std::exp2((note - 69) / 12); }
inline double hz_note(double hz) { return 69 + 12 * std::log2(hz / 440); }

// A chord or a mode: pitch classes above a root.
struct Chord {
  int root = 0;
  std::vector<int> intervals;  // semitones above the root, rising from 0
  int bass = 0;                // the root's pitch class, unless inverted

  // Reads "Am7", "F#m7b5/A", "D dorian" or "eb Major". Throws UsageError.
  static Chord parse(std::string_view name);

  bool holds(int note) const;
  // The chord's note that is closest to `note`; the upper one in a tie.
  int nearest_note(double note) const;
  // Spelt as in a key with so many sharps, or flats below zero.
  std::string name(int sharps = 0) const;
  bool operator==(const Chord&) const = default;
};

// A tonic and a seven-note mode.
struct Tonality {
  int tonic = 0;
  int mode = 0;  // an index into mode_names()

  // Reads "D dorian", "Am" or "C". Throws UsageError.
  static Tonality parse(std::string_view name);

  Chord scale() const;
  // Semitones above the tonic for any degree; 0 is the tonic and 7 its octave.
  int semitones(int degree) const;
  // The chord of `size` notes stacked in thirds on a degree.
  Chord chord_on(int degree, int size = 3) const;
  // Its signature, from 5 flats (-5) to 6 sharps.
  int sharps() const;
  bool is_minor() const { return semitones(2) == 3; }
  std::string name() const;
  bool operator==(const Tonality&) const = default;
};

enum Mode { kMajor, kDorian, kPhrygian, kLydian, kMixolydian, kMinor, kLocrian, kHarmonicMinor, kMelodicMinor };
std::vector<std::string> mode_names();

}  // namespace sonoreel
