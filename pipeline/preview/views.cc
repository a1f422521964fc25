#include "pipeline/preview/views.h"

#include <filesystem>

#include "pipeline/score/auto_style.h"
#include "pipeline/score/presets.h"
#include "pipeline/score/timed.h"
#include "pipeline/store/json.h"
#include "pipeline/store/value_json.h"
#include "stages/base/text.h"
#include "stages/elements/filters/filter.h"

namespace sonoreel {
namespace {

Json json_of(const Key& key) {
  constexpr std::array kTypes = {"number", "integer", "number", "flag", "choice", "text", "table", "tables", "free"};
  return {{"type", kTypes.at(static_cast<size_t>(key.type))},
          {"help", key.help},
          {"low", key.range.low},
          {"high", key.range.high},
          {"unit", key.range.unit},
          {"choices", key.choices}};
}

Json json_of(const Keys& keys) {
  Json list = Json::array();
  for (const Key& key : keys) {
    list.push_back(json_of(key));
    list.back().update({{"name", key.name},
                        {"form", key.form},
                        {"takes", describe_values(key)},
                        {"required", key.is_required},
                        {"fallback", sonoreel::json_of(key.fallback)},
                        {"members", json_of(key.members)}});
  }
  return list;
}

template <class Kinds>
Json sort_of(const char* selector, const Keys& common, const Kinds& kinds) {
  Json sort = {{"selector", selector}, {"common", json_of(common)}, {"kinds", Json::array()}};
  for (const KindInfo& kind : kinds)
    sort["kinds"].push_back({{"name", kind.name}, {"help", kind.help}, {"keys", json_of(kind.keys)}});
  return sort;
}

Json json_of(const PageControl& control, const Choices& choices) {
  Json json = json_of(control.key);
  json.update({{"path", control.path},
               {"value", sonoreel::json_of(control.value)},
               {"changed", choices.changes.contains(control.path)},
               {"main", control.is_main}});
  return json;
}

Json json_of(const std::shared_ptr<const ShownWatch>& watch) {
  if (!watch) return {};
  const auto [stage, done] = watch->shown();
  return {{"stage", stage}, {"done", done}};
}

Json json_of(const std::vector<Preset>& all) {
  Json list = Json::array();
  for (const Preset& preset : all) list.push_back({{"name", preset.name}, {"summary", preset.summary()}});
  return list;
}

std::string file_name(const std::string& path) { return std::filesystem::path(path).filename().string(); }

std::vector<double> frame_times(const Clock& clock) {
  std::vector<double> times(clock.frames());
  for (int i = 0; i < count(times); ++i) times[i] = clock.seconds(clock.start(i));
  return times;
}

Json plan_of(Production& production) {
  const Reading& reading = production.reading();
  Value timed = timed_settings(production.ensemble().top(), reading);
  settle_locks(timed);
  Json intensity = Json::array();
  for (const float level : production.ensemble().take().intensity) intensity.push_back(rounded(level, 100));

  std::vector<const ScoreFile*> scores = production.ensemble().guest_scores();
  scores.insert(scores.begin(), &production.plan().score);
  std::vector<std::string> parts;
  for (const ScoreFile* score : scores) add_layer_names(*score, parts);

  return {{"timed", sonoreel::json_of(timed)},
          {"parts", parts},
          {"intensity", intensity},
          {"images", production.ensemble().image_names()},
          {"auto_style", choose_style(character_of(reading)).style},
          {"has_style", production.plan().score.has_style()},
          {"overlay", production.output().overlay},
          {"timecode", {{"first", reading.labels.first_number()}, {"drops", reading.labels.drops_frames()}}}};
}

}  // namespace

std::string state_view(Session& session, int known) {
  const Session::State state = session.state(known);
  const ScoreChoice& own = session.command_line();
  const auto screening = session.screening();
  Json json = {
      {"revision", state.revision},
      {"film", file_name(screening->input.film.path)},
      {"has_sound", screening->input.film.sound_decodes},
      {"config", file_name(own.config)},
      {"preset", state.choices.preset.empty() && own.config.empty() ? lower(own.preset) : state.choices.preset},
      {"presets", json_of(presets())},
      {"styles", json_of(styles())},
      {"controls", Json::array()},
      {"take", state.take},
      {"previous", state.previous},
      {"whole", state.whole},
      {"cut", state.cut},
      {"edits", state.edits},
      {"scoring", json_of(state.scoring)},
      {"finishing", json_of(state.finishing)},
      {"exporting", json_of(state.exporting)},
      {"error", state.error},
      {"notice", state.notice},
      {"warnings", state.warnings},
      {"list", Json::array()},
      {"entry", state.entry},
      {"left_off", state.left_off},
      {"can_undo", state.can_undo},
      {"can_redo", state.can_redo}};
  for (const PageControl& control : state.controls) json["controls"].push_back(json_of(control, state.choices));
  for (const Journal::Entry& entry : state.list)
    json["list"].push_back({{"id", entry.id},
                            {"summary", entry.summary},
                            {"name", entry.name},
                            {"starred", entry.starred},
                            {"made", entry.made}});
  return json_text(json);
}

std::string take_view(Audition& take, bool is_plan, const Watch& watch) {
  Json json = {{"report", Json::parse(take.report(watch))}, {"layers", take.layer_names()}, {"proxy", take.is_proxy()}};
  if (is_plan) json["lanes"] = take.lane_names();
  json.update(is_plan ? take.with_production(plan_of) : Json{{"frame_times", frame_times(take.production().clock())}});
  return json_text(json);
}

std::string frames_view(const Audition& take) { return json_text(frame_times(take.production().clock())); }

std::string steps_view(Audition& take) {
  Json json = Json::object();
  take.with_production([&](Production& production) {
    Ensemble& ensemble = production.ensemble();
    for (const Settings& layer : ensemble.layer_settings()) {
      if (layer.word("type") != "sonograph") continue;
      const Scale& scale = static_cast<Patchbay&>(ensemble).scale(layer, "scale");
      Json& steps = json[layer.name()] = Json::array();
      for (int line = 0; line < scale.lines(); line += scale.harmonics) steps.push_back(rounded(scale.hz[line], 100));
    }
  });
  return json_text(json);
}

std::string marks_view(Audition& take, double seconds) {
  const Clock& clock = take.production().clock();
  Json json = Json::array();
  for (const auto& [layer, marks] : take.lanes().marks(std::min(clock.samples(seconds), clock.length() - 1))) {
    Json lines = Json::array();
    for (const Instrument::Mark& mark : marks) {
      Json& points = lines.emplace_back(Json::array());
      for (const Point& point : mark) points.push_back({rounded(point.x, 1e4), rounded(point.y, 1e4)});
    }
    json.push_back({{"layer", take.layer_names()[layer]}, {"lines", lines}});
  }
  return json_text(json);
}

std::string kinds_view() {
  return json_text({{"scale", sort_of("type", {}, scale_kinds())},
                    {"path", sort_of("type", Path::keys(), path_kinds())},
                    {"image", sort_of("source", Image::keys(), image_kinds())},
                    {"filter", sort_of("type", {}, filter_kinds())},
                    {"layer", sort_of("type", Channel::keys(), instrument_kinds())}});
}

}  // namespace sonoreel
