#include "stages/media/broadcast_wav.h"

#include <pugixml.hpp>

#include <sstream>

#include "stages/base/text.h"

namespace sonoreel {
namespace {

// Samples from midnight to the first frame's timecode.
int64_t time_reference(const FinishedSound& sound) {
  const Ratio rate = sound.labels.frame_rate;
  return (scale_down(2 * sound.labels.first_number(), sound.rate * rate.den, rate.num) + 1) / 2;
}

// A layer may be called anything, and neither chunk can hold control characters.
std::string plain(const std::string& name) {
  std::string text = decode_text(name.substr(0, 200));
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < 32; }, ' ');
  return text;
}

void add_bext(SNDFILE* file, const FinishedSound& sound) {
  SF_BROADCAST_INFO info{};
  const auto put = [](auto& field, std::string_view text) { text.copy(field, sizeof field); };
  put(info.description, plain(sound.name));
  put(info.originator, "Sonoreel");
  // The dates that the standard gives for "unknown": an output never depends on when it was made.
  put(info.origination_date, "1858-11-17");
  put(info.origination_time, "00:00:00");
  info.time_reference_low = static_cast<uint32_t>(time_reference(sound));
  info.time_reference_high = static_cast<uint32_t>(time_reference(sound) >> 32);

  const auto hundredths = [](double value) {
    return static_cast<int16_t>(std::abs(value) < 100 ? nearest(100 * value) : INT16_MAX);
  };
  info.loudness_value = hundredths(sound.levels.integrated);
  info.loudness_range = hundredths(sound.levels.range);
  info.max_true_peak_level = hundredths(sound.levels.true_peak);
  info.max_momentary_loudness = hundredths(sound.levels.most_momentary);
  info.max_shortterm_loudness = hundredths(sound.levels.most_short_term);
  sf_command(file, SFC_SET_BROADCAST_INFO, &info, sizeof info);
}

std::string ixml(const FinishedSound& sound) {
  const auto add = [](pugi::xml_node parent, const char* name, const auto& value) {
    parent.append_child(name).text() = fmt::format("{}", value).c_str();
  };
  pugi::xml_document document;
  pugi::xml_node declaration = document.append_child(pugi::node_declaration);
  declaration.append_attribute("version") = "1.0";
  declaration.append_attribute("encoding") = "UTF-8";
  pugi::xml_node root = document.append_child("BWFXML");
  add(root, "IXML_VERSION", "2.10");

  const pugi::xml_node speed = root.append_child("SPEED");
  for (const char* name : {"MASTER_SPEED", "CURRENT_SPEED", "TIMECODE_RATE"}) {
    add(speed, name, fmt::format("{}/{}", sound.labels.frame_rate.num, sound.labels.frame_rate.den));
  }
  add(speed, "TIMECODE_FLAG", sound.labels.drops_frames() ? "DF" : "NDF");
  add(speed, "FILE_SAMPLE_RATE", sound.rate);
  add(speed, "TIMESTAMP_SAMPLE_RATE", sound.rate);
  add(speed, "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI", time_reference(sound) >> 32);
  add(speed, "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO", static_cast<uint32_t>(time_reference(sound)));

  pugi::xml_node tracks = root.append_child("TRACK_LIST");
  add(tracks, "TRACK_COUNT", 2);
  for (const int channel : {1, 2}) {
    const pugi::xml_node track = tracks.append_child("TRACK");
    add(track, "CHANNEL_INDEX", channel);
    add(track, "INTERLEAVE_INDEX", channel);
    add(track, "NAME", plain(sound.name));
    add(track, "FUNCTION", channel == 1 ? "LEFT" : "RIGHT");
  }

  std::ostringstream stream;
  document.save(stream, " ");
  std::string text = std::move(stream).str();
  // libsndfile would pad it with zeros, which are not XML.
  text.resize((text.size() + 3) / 4 * 4, ' ');
  return text;
}

}  // namespace

void describe_broadcast_wav(SNDFILE* file, const FinishedSound& sound) {
  add_bext(file, sound);
  std::string text = ixml(sound);
  const SF_CHUNK_INFO chunk{"iXML", 4, static_cast<unsigned>(text.size()), text.data()};
  sf_set_chunk(file, &chunk);
}

}  // namespace sonoreel
