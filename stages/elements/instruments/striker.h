#pragma once

#include <list>
#include <span>
#include <vector>

#include "stages/base/control.h"
#include "stages/elements/instruments/line_bank.h"
#include "stages/elements/patchbay.h"

namespace sonoreel {

// Plays notes, each as a small sonograph of its own that starts on its exact sample: the partials are its lines,
// and a column of the image, read when the note is struck, weights them.
class Striker {
 public:
  struct Strike {
    Sample start;
    Sample end;
    double pitch;  // a note number
    double level;
    double pan = 0;
  };

  // What a plucked or a held note has by default.
  static Keys keys(double decay_seconds);
  Striker(const Settings& settings, Patchbay& bay);

  // Strikes must be added before the block in which they start. While limits::kLines partials sound, more are dropped.
  void add(const Strike& strike);
  void render(Block& block);

  // The notes between which the partials that matter lie, for a strike of this pitch.
  std::pair<double, double> span(double pitch) const;
  // Raises each semitone's row, from note `lowest`, to the level of the strike's partials at that moment.
  void draw(const Strike& strike, Sample at, int lowest, std::span<float> rows) const;
  Sample release() const { return release_; }

 private:
  struct Line {
    double hz;
    double level;
    double fall;  // nepers a sample
    float pan;
  };
  struct Sounding {
    Strike strike;
    std::vector<Line> lines;
    double attack;
    Sample next = 0;  // after the start
    bool over = false;
  };

  Sounding prepare(const Strike& strike) const;
  double shape(const Sounding& note, Sample since) const;
  double level(const Line& line, Sample since) const;
  bool next_moment(Sounding& note, Moment& moment) const;

  const Clock& clock_;
  Random random_;
  const Image* image_;
  const Scale* scale_;
  std::vector<double> ratios_;
  Control rolloff_;
  Control even_;
  Control timbre_;
  Control attack_;
  Control decay_;
  Control damping_;
  Control detune_;
  Control vibrato_;
  double vibrato_rate_;
  double sustain_;
  double bend_;
  Sample bend_time_;
  Sample release_;
  std::list<LineBank> banks_;
};

}  // namespace sonoreel
