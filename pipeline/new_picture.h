#pragma once

#include <memory>
#include <vector>

#include "pipeline/assembly.h"
#include "stages/media/footage.h"
#include "stages/media/picture_encoder.h"

namespace sonoreel {

struct NewPicture {
  bool for_webm = false;
  bool proxy = false;                           // small, for the preview
  const std::vector<Layer>* overlay = nullptr;  // layers whose scanlines and trajectories to draw
};

// Decodes the footage again and encodes it as a player shows it: upright, with square pixels, in standard range.
std::shared_ptr<const Track> encode_picture(const Footage& footage, const Reading& reading, const NewPicture& wanted,
                                            Watch& watch);

}  // namespace sonoreel
