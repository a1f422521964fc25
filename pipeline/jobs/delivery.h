#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/jobs/master.h"
#include "stages/media/container.h"

namespace sonoreel {

// The main output: what it is and what goes into it, settled before any work is done.
struct Delivery {
  // From `path`'s extension. Throws UsageError, with a way out, if that cannot be written as asked.
  static Delivery settle(const std::string& path, const Plan& plan, bool reencode, Watch& watch);

  std::optional<SoundFormat> sound_format;  // if it is the score alone
  Container container = Container::kMp4;
  bool encodes_picture = false;
  std::vector<Cargo::Stream> cargo;

  // Throws UsageError if reading the film has shown that its picture cannot be kept this way.
  void check(const Production& production) const;
  void write(const Destination& destination, Production& production, const std::vector<Layer>& layers, Master& master,
             Watch& watch) const;
};

// Encodes the master for a container, within its peak limit after decoding.
std::shared_ptr<const Track> encode_master(Master& master, SoundCodec codec, Watch& watch);

// "NAME.scored.EXT", in a container that holds the film's picture unchanged if any does.
std::string default_output_name(const Film& film, const OutputSettings& output, bool reencode);

}  // namespace sonoreel
