#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stages/media/film.h"
#include "stages/media/sound_encoder.h"

namespace sonoreel {

enum class Container { kMp4, kMov, kMkv, kWebm };

std::optional<Container> container_for(const std::string& extension);
std::string extension_of(Container container);
std::string name_of(Container container);
SoundCodec sound_codec_for(Container container);

// Why the container cannot take the film's picture as it is; empty if it can. Found by writing a trial header.
std::string obstacle_to_copying(const Film& film, Container container);

// False for a film that has to be encoded: stills, frames, GIFs and a few rare codecs.
bool can_be_copied(const Film& film);

// The container for an output whose name was not given: the film's own, or else the first of the four, that can take
// the picture, if that is to be copied, and the sound tracks, if they are to be kept.
Container default_container(const Film& film, bool encodes_picture, bool keep_sound);

// What goes into an output film beside the picture and the score.
struct Cargo {
  struct Stream {
    int index;       // in the film
    bool converted;  // to a lossless codec; otherwise it is copied
  };
  std::vector<Stream> streams;
  std::vector<std::string> left;  // one sentence for each thing the container cannot carry
};

// With `keep_sound`, throws UsageError if one of the film's sound tracks would be lost and another container can keep
// it.
Cargo choose_cargo(const Film& film, Container container, bool keep_sound);

}  // namespace sonoreel
