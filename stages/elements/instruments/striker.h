#pragma once

#include <list>
#include <span>
#include <vector>

#include "stages/elements/instruments/line_bank.h"
#include "stages/elements/instruments/timbre.h"

namespace sonoreel {

// Plays notes, each as a small sonograph of its own that starts on its exact sample.
class Striker {
 public:
  // What a plucked or a held note has by default.
  static Keys keys(double decay_seconds);
  Striker(const Settings& settings, Patchbay& bay);

  // Strikes must be added before the block in which they start. While limits::kLines partials sound, more are dropped.
  void add(const Strike& strike) { pending_.push_back(strike); }
  void render(Block& block);

  const Timbre& timbre() const { return timbre_; }
  // Raises each semitone's row, from note `lowest`, to the level of the strike's partials at that moment.
  void draw(const Strike& strike, Sample at, int lowest, std::span<float> rows) const;
  Sample release() const { return release_; }

 private:
  struct Sounding {
    Strike strike;
    Timbre::Spectrum spectrum;
    double attack;
    Sample next = 0;  // after the start
    bool over = false;
  };

  void sound(const Strike& strike);
  Sounding prepare(const Strike& strike) const;
  double shape(const Sounding& note, Sample since) const;

  bool next_moment(Sounding& note, Moment& moment) const;

  const Clock& clock_;
  Random random_;
  Timbre timbre_;
  Control attack_;
  Control vibrato_;
  double vibrato_rate_;

  double bend_;
  Sample bend_time_;
  Sample release_;
  std::vector<Strike> pending_;
  std::list<LineBank> banks_;
};

}  // namespace sonoreel
