#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stages/base/settings.h"
#include "stages/base/signal.h"
#include "stages/compose/take.h"
#include "stages/look/reading.h"

namespace sonoreel {

// What the user asks of one span or moment of the film.
struct Cue : Span {
  static Keys keys();

  std::optional<Tonality> key = {};
  std::vector<Chord> chords = {};
  Signal intensity = {};
  std::optional<std::vector<std::string>> layers = {};
  PerPart<bool> parts{};  // those that the layers play
  bool silence = false;
  double hit = 0;
  std::optional<int> seed = {};
  std::optional<double> density = {};
  std::optional<double> mood = {};
  std::optional<double> tempo = {};
  bool locks = false;
  std::string take = {};  // the path of the one whose music it keeps, if that is not the score's own
  // It is written into the finished music, and changes nothing elsewhere.
  bool revises = false;
  // The take that is being kept has it already.
  bool is_played = false;

  bool changes_harmony() const { return key || !chords.empty() || seed || mood; }
  bool changes_notes() const { return changes_harmony() || intensity || layers || density || tempo; }
  bool is_span() const { return changes_notes() || silence; }
};

// In the order written, in which later cues overrule earlier ones.
std::vector<Cue> read_cues(const std::vector<Settings>& tables, const Reading& reading);

// The `key` and the `chords` of a cue, a piece or the whole score.
std::optional<Tonality> key_of(const Settings& settings);
std::vector<Chord> chords_of(const Settings& settings);

}  // namespace sonoreel
