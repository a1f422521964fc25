#pragma once

#include <optional>

#include "stages/base/control.h"
#include "stages/elements/patchbay.h"

namespace sonoreel {

struct Strike {
  Sample start;
  Sample end;
  double pitch;  // a note number
  double level;
  double pan = 0;
};

// What a note is made of: its partials, how each dies away, and the noise of its attack. A column of the image, read
// when the note is struck, weights the partials.
class Timbre {
 public:
  struct Line {
    double hz;
    double level;
    double fall;  // nepers a second
    float pan;
    int side = 0;  // of a doubled note
    bool is_noise = false;
  };
  struct Spectrum {
    std::vector<Line> lines;
    double cutoff = 0;  // once it has settled; 0 for none
  };

  // What a plucked or a held note has by default.
  static Keys keys(double decay_seconds);
  Timbre(const Settings& settings, Patchbay& bay);

  Spectrum spectrum(const Strike& strike) const;
  // A line's amplitude some seconds after the note's start, before its attack and release.
  double level(const Spectrum& spectrum, const Line& line, double seconds) const;

  // Whether it has a pitch, and not the lines of a scale.
  bool is_pitched() const { return scale_ == nullptr; }
  int most_lines() const { return static_cast<int>(ratios_.size()) + (noise_.level > 0 ? noise_.lines : 0); }
  // The notes between which the partials that matter lie, for a strike of this pitch.
  std::pair<double, double> span(double pitch) const;

 private:
  struct Noise {
    double level;
    double low;
    double high;
    double decay;
    int lines;
  };

  double body_at(double hz) const;
  double filtered(double hz, double cutoff) const;
  void add_noise(const Strike& strike, Spectrum& spectrum) const;

  double nyquist_;
  Random random_;
  const Image* image_;
  const Scale* scale_;
  std::vector<double> ratios_;
  std::vector<double> weights_;
  std::vector<double> body_;  // hertz and decibels in turn
  Control rolloff_;
  Control even_;
  Control tint_;
  Control decay_;
  Control damping_;
  Control detune_;
  std::optional<Control> cutoff_;
  double sustain_;
  double stiffness_;
  double position_;
  double register_;
  double aftersound_;
  double beating_;  // as a share of the frequency
  double resonance_;
  double touch_;
  double sweep_;
  double sweep_time_;
  Noise noise_;
};

}  // namespace sonoreel
