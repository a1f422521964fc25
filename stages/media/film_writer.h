#pragma once

#include <memory>

#include "stages/media/container.h"
#include "stages/media/picture_timing.h"

namespace sonoreel {

// Everything that goes into an output film. On its clock the first shown frame and the score both start at 0.
struct FilmParts {
  const Film& film;
  const PictureTiming& timing;
  Container container;
  std::vector<Cargo::Stream> cargo;
  std::shared_ptr<const Track> score;        // if null, the film has no sound
  std::shared_ptr<const Track> new_picture;  // if null, the film's picture is copied bit for bit
  std::string language = {};                 // of the score's track, if speech is blended into it
};

void write_film(const Destination& destination, const FilmParts& parts, Watch& watch);

}  // namespace sonoreel
