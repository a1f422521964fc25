#include "pipeline/preview/routes.h"

#include <filesystem>

#include "pipeline/preview/loopback.h"
#include "pipeline/score/presets.h"
#include "pipeline/store/embedded.h"
#include "pipeline/store/json.h"
#include "stages/base/limits.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

constexpr const char* kJson = "application/json; charset=utf-8";

struct NotFound : std::exception {};

Json json_of(const Value& value) {
  if (value.type == Value::Type::kFlag) return value.number != 0;
  return value.is_number() ? Json(value.number) : value.is_text() ? Json(value.text) : Json();
}

Value value_of(const Json& json) {
  constexpr size_t kLongestText = 64;
  if (json.is_boolean()) return Value::flag(json);
  if (json.is_number()) return Value::of(json.get<double>());
  if (json.is_null()) return {};
  if (!json.is_string() || json.get<std::string>().size() > kLongestText)
    throw UsageError("a control takes a number, true, false or a few words");
  return Value::of(json.get<std::string>());
}

Json json_of(const PageControl& control, const Choices& choices) {
  constexpr std::array<const char*, 6> kTypes = {"number", "integer", "number", "flag", "choice", "text"};
  const Key& key = control.key;
  return {{"path", control.path},
          {"type", kTypes.at(static_cast<size_t>(key.type))},
          {"help", key.help},
          {"low", key.range.low},
          {"high", key.range.high},
          {"unit", key.range.unit},
          {"choices", key.choices},
          {"value", json_of(control.value)},
          {"changed", choices.changes.contains(control.path)},
          {"main", control.is_main}};
}

Json json_of(const std::shared_ptr<const ShownWatch>& watch) {
  if (!watch) return {};
  const auto [stage, done] = watch->shown();
  return {{"stage", stage}, {"done", done}};
}

std::string file_name(const std::string& path) { return std::filesystem::path(path).filename().string(); }

Json state_of(Session& session, int known) {
  const Session::State state = session.state(known);
  const ScoreChoice& own = session.command_line();
  Json json = {
      {"revision", state.revision},
      {"film", file_name(session.film_path())},
      {"has_sound", session.has_sound()},
      {"config", file_name(own.config)},
      {"preset", state.choices.preset.empty() && own.config.empty() ? lower(own.preset) : state.choices.preset},
      {"presets", Json::array()},
      {"controls", Json::array()},
      {"take", state.take},
      {"previous", state.previous},
      {"scoring", json_of(state.scoring)},
      {"exporting", json_of(state.exporting)},
      {"error", state.error},
      {"notice", state.notice}};
  for (const Preset& preset : presets())
    json["presets"].push_back({{"name", preset.name}, {"summary", preset.summary()}});
  for (const PageControl& control : state.controls) json["controls"].push_back(json_of(control, state.choices));
  return json;
}

double number_in(const Request& request, const char* name, double low, double high) {
  const double number = request.query.contains(name) ? parse_number(request.query.at(name)).value_or(NAN) : NAN;
  if (!(number >= low && number <= high)) throw UsageError("{} takes a number from {} to {}", name, low, high);
  return number;
}

Response json_response(const Json& json, int status = 200) { return {status, kJson, json_text(json)}; }

Response film_response(const std::shared_ptr<const Playable>& film, const Request& request) {
  return file_response({film, &film->file}, film->media_type, request.range);
}

Response page_response(std::string_view name) {
  const auto files = embedded_page();
  const auto file = std::ranges::find(files, name.empty() ? "index.html" : name, &EmbeddedFile::name);
  if (file == files.end()) throw NotFound();
  const char* type = name.ends_with(".js") ? "text/javascript" : name.ends_with(".css") ? "text/css" : "text/html";
  return {200, std::string(type) + "; charset=utf-8", std::string(file->bytes)};
}

std::shared_ptr<Audition> numbered_take(const Session& session, std::string_view number) {
  if (!is_digits(number) || number.size() > 9) throw NotFound();
  auto take = session.take(std::stoi(std::string(number)));
  return take ? take : throw NotFound();
}

std::string lane_of(Audition& take, std::string_view name, const Request& request, Watch& watch) {
  const auto seconds = [&](const char* key) { return number_in(request, key, 0, limits::kFilmSeconds); };
  const int width = nearest(number_in(request, "width", 1, 4096));
  const int height = nearest(number_in(request, "height", 1, 512));
  return take.lane(std::string(name), seconds("from"), seconds("to"), width, height, watch);
}

Response get(Session& session, const Request& request, Watch& watch) {
  if (request.route == "state") {
    return json_response(
        state_of(session, request.query.contains("known") ? nearest(number_in(request, "known", -1, 1e9)) : -1));
  }
  const auto steps = split(request.route, "/");
  if (steps.size() == 1) return page_response(steps[0]);

  const auto take = numbered_take(session, steps[1]);
  if (steps.size() == 2 && steps[0] == "take") {
    return json_response({{"report", Json::parse(take->report())},
                          {"layers", take->layer_names()},
                          {"frame_times", take->frame_times()},
                          {"proxy", take->is_proxy()}});
  }
  if (steps.size() == 2 && steps[0] == "film") return film_response(take->film(), request);
  if (steps.size() != 3) throw NotFound();
  Response response{404};
  session.with_its_threads([&] {
    if (steps[0] == "film" && steps[2] == "original") response = film_response(take->original(watch), request);
    if (steps[0] == "lane") response = {200, "image/png", lane_of(*take, steps[2], request, watch)};
  });
  return response;
}

Response post(Session& session, const Request& request) {
  const auto body = [&] { return Json::parse(request.body.empty() ? "{}" : request.body); };
  if (request.route == "preset") {
    session.choose_preset(body().at("name"));
  } else if (request.route == "set") {
    const Json change = body();
    session.change(change.at("path"), value_of(change.at("value")));
  } else if (request.route == "save") {
    session.save_score();
  } else if (request.route == "export") {
    session.export_film();
  } else {
    throw NotFound();
  }
  return json_response(Json::object());
}

Response answer(Session& session, const Request& request, Watch& watch) {
  try {
    if (request.method == "GET") return get(session, request, watch);
    return request.method == "POST" ? post(session, request) : Response{404};
  } catch (const NotFound&) {
    return {404};
  } catch (const std::exception& error) {
    const bool wrong =
        dynamic_cast<const UsageError*>(&error) != nullptr || dynamic_cast<const Json::exception*>(&error) != nullptr;
    return json_response({{"error", describe(error)}}, wrong ? 400 : 500);
  }
}

}  // namespace

void serve(Session& session, int port, Watch& watch, const std::function<void(const std::string&)>& run) {
  // Requests have a watch of their own, so that their progress stays off the terminal.
  Watch quiet;
  const LoopbackServer server(port, [&](const Request& request) { return answer(session, request, quiet); });
  run(server.address());
  if (watch.cancelled()) quiet.cancel();
}

}  // namespace sonoreel
