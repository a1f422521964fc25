#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stages/media/footage.h"
#include "stages/media/sound_encoder.h"

namespace sonoreel {

enum class Container { kMp4, kMov, kMkv, kWebm };

std::optional<Container> container_for(const std::string& extension);
std::string extension_of(Container container);
std::string name_of(Container container);
SoundCodec sound_codec_for(Container container);

// Why the container cannot take the footage's picture as it is; empty if it can. Found by writing a trial header.
std::string obstacle_to_copying(const Footage& footage, Container container);

// The footage's own container if it is one of the four, otherwise the first that holds its picture unchanged.
// Empty for footage that has to be encoded: stills, frames, GIFs and a few rare codecs.
std::optional<Container> natural_container(const Footage& footage);

// What goes into an output film beside the picture and the score.
struct Cargo {
  std::vector<int> streams;       // of the input, to be copied
  std::vector<std::string> left;  // one sentence for each thing the container cannot carry
};

// With `keep_sound`, throws UsageError if one of the film's sound tracks would be lost and another container can keep
// it.
Cargo choose_cargo(const Footage& footage, Container container, bool keep_sound);

}  // namespace sonoreel
