#pragma once

#include "stages/look/measure.h"

namespace sonoreel {

struct Reading;

// What kind of film it is, in a few figures. Black frames have no part in them.
struct Character {
  double pace = 0;     // transitions a minute
  double camera = 0;   // how much the camera moves, from 0 (locked off) to 1
  double shake = 0;    // how much of that is a hand's unsteadiness, likewise
  double subject = 0;  // how much moves in front of it, from 0 to 1
  double pulse = 0;    // the share of the film that has a pulse
  double flat = 0;     // from 0 for photographic colour to 1 for a few plain ones
  double light = 0;    // mean luma
  double warmth = 0;   // 0 for a blue cast, 0.5 for none, 1 for an orange one
  double colour = 0;   // mean saturation
};

constexpr std::pair<std::string_view, double Character::*> kTraits[] = {
    {"pace", &Character::pace},       {"camera", &Character::camera}, {"shake", &Character::shake},
    {"subject", &Character::subject}, {"pulse", &Character::pulse},   {"flat", &Character::flat},
    {"light", &Character::light},     {"warmth", &Character::warmth}, {"colour", &Character::colour}};

Character character_of(const Reading& reading);

// The share of a frame, in some across the film, that is taken by areas of one exact colour other than black.
float flatness_of(const FrameStore& store, const std::vector<FrameMeasure>& measures);

}  // namespace sonoreel
