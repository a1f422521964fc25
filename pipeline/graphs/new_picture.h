#pragma once

#include <memory>
#include <vector>

#include "pipeline/score/ensemble.h"
#include "stages/media/film.h"
#include "stages/media/picture_encoder.h"

namespace sonoreel {

struct NewPicture {
  bool for_webm = false;
  bool proxy = false;                           // small, for the preview
  const std::vector<Layer>* overlay = nullptr;  // layers whose scanlines and trajectories to draw
  bool tables = false;                          // and each scanline's table, in a panel to the right
};

// Decodes the film again and encodes it as a player shows it: upright, with square pixels, in standard range.
std::shared_ptr<const Track> encode_picture(const Film& film, const Reading& reading, const NewPicture& wanted,
                                            Watch& watch);

}  // namespace sonoreel
