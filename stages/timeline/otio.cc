// OpenTimelineIO.
#include <nlohmann/json.hpp>

#include <utility>

#include "stages/base/error.h"
#include "stages/base/text.h"
#include "stages/timeline/stack.h"

namespace sonoreel {
namespace {

using Json = nlohmann::json;

// Null if there is none.
const Json& member(const Json& object, const char* key) {
  static const Json none;
  const auto found = object.find(key);
  return found != object.end() ? *found : none;
}

std::string text_of(const Json& object, const char* key) {
  return member(object, key).is_string() ? object[key].get<std::string>() : "";
}

bool is_a(const Json& item, const std::string& schema) {
  return text_of(item, "OTIO_SCHEMA").starts_with(schema + ".");
}

double seconds_of(const Json& time) { return time.at("value").get<double>() / time.at("rate").get<double>(); }

const Json& media_of(const Json& clip) {
  return clip.contains("media_references")
             ? member(clip["media_references"], text_of(clip, "active_media_reference_key").c_str())
             : member(clip, "media_reference");
}

// Titles and other generators, and stills in a format that is chosen for its transparency.
bool is_overlay(const Json& clip) {
  const Json& media = media_of(clip);
  if (is_a(media, "GeneratorReference"))
    return lower(text_of(media, "generator_kind")).find("color") == std::string::npos;
  return is_overlay_name(text_of(clip, "name")) || is_overlay_name(text_of(media, "target_url"));
}

class OtioReader {
 public:
  explicit OtioReader(const std::string& name) : stack_(name) {}

  Timeline read(const Json& timeline) && {
    const Json& start = member(timeline, "global_start_time");
    const double origin = start.is_null() ? 0 : seconds_of(start);
    if (!start.is_null()) rate_ = start.at("rate");
    const double length = place(is_a(timeline, "Timeline") ? timeline.at("tracks") : timeline, {}, origin, true);
    return std::move(stack_).finish({origin + record_in_.value_or(0), origin + length, rate_});
  }

 private:
  // Where an item starts in its own time, and how long it is.
  static std::pair<double, double> range_of(const Json& item) {
    const Json& range =
        member(item, "source_range").is_null() ? member(media_of(item), "available_range") : item["source_range"];
    if (!range.is_null()) return {seconds_of(range.at("start_time")), seconds_of(range.at("duration"))};
    double length = 0;
    for (const Json& child : member(item, "children")) {
      const auto [in, own] = range_of(child);
      length =
          is_a(item, "Stack") ? std::max(length, own - (is_a(child, "Track") ? std::min(in, 0.0) : 0)) : length + own;
    }
    return {0, length};
  }

  // Lays an item at `at` in its parent's time, and returns its length.
  double place(const Json& item, const Window& parent, double at, bool shown) {
    stack_.visit(0);
    if (is_a(item, "Transition")) {
      const std::string kind = text_of(item, "transition_type") == "SMPTE_Wipe" ? "wipe" : text_of(item, "name");
      if (shown)
        stack_.add_blend(parent, {effect_called(kind), at, at - seconds_of(item.at("in_offset")),
                                  at + seconds_of(item.at("out_offset"))});
      return 0;
    }
    if (rate_ == 0 && !member(item, "source_range").is_null()) rate_ = item["source_range"].at("duration").at("rate");
    auto [in, length] = range_of(item);
    // OpenTimelineIO's own EDL reader notes where a track starts on the record as a start before 0.
    if (is_a(item, "Track") && in < 0) {
      record_in_ = std::min(record_in_.value_or(-in), -in);
      at -= std::exchange(in, 0);
    }
    double speed = 1;
    for (const Json& effect : member(item, "effects"))
      speed *= member(effect, "time_scalar").is_number() ? effect["time_scalar"].get<double>() : 1;
    // A frozen frame is one that passes very slowly.
    Window window = parent.inside(at, at + length, in, speed == 0 ? 1e-9 : speed);
    for (const Json& marker : member(item, "markers")) {
      stack_.visit(0);
      stack_.add_marker(window, seconds_of(marker.at("marked_range").at("start_time")));
    }

    shown = shown && member(item, "enabled") != false && lower(text_of(item, "kind")) != "audio";
    if (is_a(item, "Clip") && shown) {
      if (rate_ == 0 && length > 0) rate_ = media_of(item).at("available_range").at("duration").at("rate");
      window.overlay = is_overlay(item);
      const std::string url = text_of(media_of(item), "target_url");
      stack_.add_clip(window, url.empty() ? text_of(item, "name") : url);
    }
    int track = 0;
    double next = 0;
    for (const Json& child : member(item, "children")) {
      if (is_a(item, "Stack")) {
        place(child, window.track(track++), 0, shown);
      } else {
        next += place(child, window, next, shown);
      }
    }
    return length;
  }

  Stack stack_;
  double rate_ = 0;
  std::optional<double> record_in_;
};

}  // namespace

Timeline read_otio(std::string_view text, const std::string& name) {
  check_json_size(text, name, limits::kTimelineDepth);
  try {
    const Json file = Json::parse(text);
    const Json* timeline = &file;
    if (is_a(file, "SerializableCollection")) {
      if (file.at("children").size() != 1)
        throw UsageError("{}: it holds {} timelines; export only the film's", name, file["children"].size());
      timeline = &file["children"].at(0);
    }
    if (!is_a(*timeline, "Timeline") && !is_a(*timeline, "Stack") && !is_a(*timeline, "Track")) {
      throw UsageError("{}: this is JSON, but not an OpenTimelineIO timeline", name);
    }
    return OtioReader(name).read(*timeline);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw UsageError("{}: this OpenTimelineIO file is damaged: {}", name,
                     decode_text(cause.substr(cause.find("] ") + 2, 200)));
  }
}

}  // namespace sonoreel
