#include "stages/timeline/shot_list.h"

#include <nlohmann/json.hpp>

#include <filesystem>

#include "stages/base/error.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

using Json = nlohmann::ordered_json;

struct ShotWriter {
  const std::vector<Transition>& transitions;
  std::string film_name;
  const Clock& clock;
  const FrameLabels& labels;

  // When a frame starts, in frames at the nominal rate. That is a whole number unless the rate varies.
  double nominal(int frame) const {
    const double exact = clock.seconds(clock.start(frame)) * labels.frame_rate.value();
    const bool whole = labelled_frame_start(std::llround(exact), clock, labels.frame_rate) == clock.start(frame);
    return whole || frame == clock.frames() ? std::round(exact) : exact;
  }

  std::string times() const {
    std::string text =
        "# The first frame of each shot; after a gradual transition's name, its own first and last.\n0f\n";
    for (const Transition& t : transitions) {
      text += fmt::format("{}f", t.frame);
      if (t.effect != Transition::Effect::kCut) text += fmt::format(" {}", t.effect_name());
      if (t.first != t.last) text += fmt::format(" {}f {}f", t.first, t.last);
      text += fmt::format("  # {}\n", clock_time(clock.seconds(clock.start(t.frame))));
    }
    return text;
  }

  std::string edl() const {
    std::string name = decode_text(film_name);
    std::ranges::replace_if(
        name, [](unsigned char c) { return c < 32 || c == '|'; }, ' ');
    const auto whole = [&](int frame) { return std::llround(nominal(frame)); };
    const auto label = [&](int64_t frames) {
      return Timecode::of(labels.first_number() + frames, labels.frame_rate, labels.drops_frames());
    };
    std::string text = fmt::format("TITLE: {}\r\nFCM: {}DROP FRAME\r\n", name, label(0).drop_frame ? "" : "NON-");
    const auto event = [&](int number, const std::string& kind, int64_t in, int64_t out) {
      text += fmt::format("{0:03}  AX       V     {1:<8} {2} {3} {2} {3}\r\n", number, kind, label(in).text(),
                          label(out).text());
    };

    // A gradual transition's event starts with its first frame, or as soon after that as the shot before allows.
    std::vector<int64_t> ins = {0};
    for (const Transition& t : transitions) ins.push_back(std::max<int64_t>(whole(t.first), ins.back() + 1));
    ins.push_back(std::max<int64_t>(whole(clock.frames()), ins.back() + 1));
    for (int i = 0; i <= count(transitions); ++i) {
      const Transition t = i > 0 ? transitions[i - 1] : Transition();
      const int64_t blend = std::min<int64_t>(whole(t.last), ins[i + 1]) - ins[i];
      text += "\r\n";
      if (blend > 0) event(i + 1, "C", ins[i], ins[i]);
      event(i + 1,
            blend > 0 ? fmt::format("{:<4} {:03}", t.effect == Transition::Effect::kWipe ? "W001" : "D", blend) : "C",
            ins[i], ins[i + 1]);
      text += fmt::format("* FROM CLIP NAME: {}\r\n", name);
      if (blend > 0) text += fmt::format("* TO CLIP NAME: {}\r\n", name);
      if (t.effect == Transition::Effect::kCut) continue;
      text += fmt::format("* SONOREEL: {} {} {} {}\r\n", t.effect_name(), whole(t.first) - ins[i],
                          whole(t.frame) - ins[i], whole(t.last) - ins[i]);
    }
    return text;
  }

  std::string otio() const {
    const auto first = static_cast<double>(labels.first_number());
    const auto time = [&](double frames) {
      return Json{{"OTIO_SCHEMA", "RationalTime.1"}, {"rate", labels.frame_rate.value()}, {"value", frames}};
    };
    const auto range = [&](int from, int to) {
      return Json{{"OTIO_SCHEMA", "TimeRange.1"},
                  {"start_time", time(first + nominal(from))},
                  {"duration", time(nominal(to) - nominal(from))}};
    };
    const auto item = [](const char* schema, std::string_view name, const Json& more) {
      Json json = {{"OTIO_SCHEMA", schema}, {"name", name}, {"metadata", Json::object()}};
      json.update(more);
      return json;
    };

    const Json media = item("ExternalReference.1", film_name,
                            {{"target_url", film_name}, {"available_range", range(0, clock.frames())}});
    Json shots = Json::array();
    for (int i = 0; i <= count(transitions); ++i) {
      const Transition t = i > 0 ? transitions[i - 1] : Transition();
      if (t.effect != Transition::Effect::kCut) {
        shots.push_back(item(
            "Transition.1", t.effect_name(),
            {{"transition_type", t.effect == Transition::Effect::kDissolve ? "SMPTE_Dissolve" : "Custom_Transition"},
             {"in_offset", time(nominal(t.frame) - nominal(t.first))},
             {"out_offset", time(nominal(t.last) - nominal(t.frame))}}));
      }
      const int end = i < count(transitions) ? transitions[i].frame : clock.frames();
      shots.push_back(item("Clip.1", fmt::format("Shot {}", i + 1),
                           {{"source_range", range(t.frame, end)}, {"media_reference", media}}));
    }
    const Json track = item("Track.1", "Shots", {{"kind", "Video"}, {"children", shots}});
    const Json timeline = item("Timeline.1", film_name,
                               {{"global_start_time", time(first)},
                                {"tracks", item("Stack.1", "tracks", {{"children", Json::array({track})}})}});
    return timeline.dump(1, ' ', false, Json::error_handler_t::replace) + "\n";
  }
};

}  // namespace

ShotListFormat shot_list_format(const std::string& path) {
  const std::string extension = lower(std::filesystem::path(path).extension().string());
  if (extension == ".edl") return ShotListFormat::kEdl;
  if (extension == ".otio") return ShotListFormat::kOtio;
  if (extension == ".txt") return ShotListFormat::kTimes;
  throw UsageError("{}: the extension picks the format of the cuts: .edl, .otio, or .txt for a list", path);
}

std::string shot_list(ShotListFormat format, const std::vector<Transition>& transitions, const std::string& film_name,
                      const Clock& clock, const FrameLabels& labels) {
  const ShotWriter writer{transitions, film_name, clock, labels};
  return format == ShotListFormat::kEdl    ? writer.edl()
         : format == ShotListFormat::kOtio ? writer.otio()
                                           : writer.times();
}

}  // namespace sonoreel
