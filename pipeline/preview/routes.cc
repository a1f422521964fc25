#include "pipeline/preview/routes.h"

#include <filesystem>

#include "pipeline/embedded.h"
#include "pipeline/json.h"
#include "pipeline/preview/loopback.h"
#include "pipeline/score/presets.h"
#include "stages/base/limits.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

using httplib::Request;
using httplib::Response;

// With a charset httplib does not compress it, which on loopback only costs time.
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
  const auto number = parse_number(request.get_param_value(name));
  if (!number || *number < low || *number > high) throw UsageError("{} takes a number from {} to {}", name, low, high);
  return *number;
}

void send_film(const std::shared_ptr<const Playable>& film, const Request& request, Response& response) {
  const int64_t bytes = film->file.bytes();
  // httplib 0.11 sends whatever range it is given, so that is brought inside the file first.
  for (auto& [first, last] : const_cast<Request&>(request).ranges) {
    if (first < 0) first = std::max<int64_t>(0, bytes - std::exchange(last, -1));
    if (last < 0 || last >= bytes) last = bytes - 1;
    if (first <= last) continue;
    response.status = 416;
    return;
  }
  response.set_header("Accept-Ranges", "bytes");
  response.set_content_provider(bytes, film->media_type, [film](size_t offset, size_t length, httplib::DataSink& sink) {
    std::string piece(std::min<size_t>(length, 1 << 18), 0);
    try {
      film->file.read(static_cast<int64_t>(offset), std::span(piece));
    } catch (const Error&) {
      return false;
    }
    return sink.write(piece.data(), piece.size());
  });
}

void send_page(const std::string& name, Response& response) {
  const auto files = embedded_page();
  const auto file = std::ranges::find(files, name.empty() ? "index.html" : name, &EmbeddedFile::name);
  if (file == files.end()) throw NotFound();
  const char* type = name.ends_with(".js") ? "text/javascript" : name.ends_with(".css") ? "text/css" : "text/html";
  // Through a provider, which httplib leaves uncompressed.
  response.set_content_provider(file->bytes.size(), std::string(type) + "; charset=utf-8",
                                [bytes = file->bytes](size_t offset, size_t length, httplib::DataSink& sink) {
                                  return sink.write(bytes.data() + offset, length);
                                });
}

void report_failure(const Request& request, Response& response, const std::exception_ptr& failure) {
  const_cast<Request&>(request).ranges.clear();
  try {
    std::rethrow_exception(failure);
  } catch (const NotFound&) {
    response.status = 404;
  } catch (const std::exception& error) {
    const bool wrong =
        dynamic_cast<const UsageError*>(&error) != nullptr || dynamic_cast<const Json::exception*>(&error) != nullptr;
    response.status = wrong ? 400 : 500;
    response.set_content(json_text({{"error", describe(error)}}), kJson);
  }
}

}  // namespace

void serve(Session& session, int port, Watch& watch, const std::function<void(const std::string&)>& run) {
  // Requests have a watch of their own, so that their progress stays off the terminal.
  Watch quiet;
  LoopbackServer server(port);
  const std::string& root = server.root();
  const auto take_in = [&](const Request& request) {
    auto take = session.take(std::stoi(request.matches[1]));
    return take ? take : throw NotFound();
  };

  server.Get(root + "state", [&](const Request& request, Response& response) {
    const int known = request.has_param("known") ? nearest(number_in(request, "known", -1, 1e9)) : -1;
    response.set_content(json_text(state_of(session, known)), kJson);
  });
  server.Get(root + R"(take/(\d{1,9}))", [&](const Request& request, Response& response) {
    const auto take = take_in(request);
    const Json json = {{"report", Json::parse(take->report())},
                       {"layers", take->layer_names()},
                       {"frame_times", take->frame_times()},
                       {"proxy", take->is_proxy()}};
    response.set_content(json_text(json), kJson);
  });
  server.Get(root + R"(film/(\d{1,9}))", [&](const Request& request, Response& response) {
    send_film(take_in(request)->film(), request, response);
  });
  server.Get(root + R"(film/(\d{1,9})/original)", [&](const Request& request, Response& response) {
    std::shared_ptr<const Playable> film;
    session.with_its_threads([&] { film = take_in(request)->original(quiet); });
    send_film(film, request, response);
  });
  server.Get(root + R"(lane/(\d{1,9})/(\w{1,16}))", [&](const Request& request, Response& response) {
    const auto seconds = [&](const char* name) { return number_in(request, name, 0, limits::kFilmSeconds); };
    const int width = nearest(number_in(request, "width", 1, 4096));
    const int height = nearest(number_in(request, "height", 1, 512));
    session.with_its_threads([&] {
      response.set_content(
          take_in(request)->lane(request.matches[2], seconds("from"), seconds("to"), width, height, quiet),
          "image/png");
    });
  });
  server.Get(root + R"(([\w.]{0,32}))",
             [](const Request& request, Response& response) { send_page(request.matches[1], response); });

  const auto post = [&](const char* name, const std::function<void(const Json&)>& act) {
    server.Post(root + name, [act](const Request& request, Response& response) {
      act(Json::parse(request.body.empty() ? "{}" : request.body));
      response.set_content("{}", kJson);
    });
  };
  post("preset", [&](const Json& body) { session.choose_preset(body.at("name")); });
  post("set", [&](const Json& body) { session.change(body.at("path"), value_of(body.at("value"))); });
  post("save", [&](const Json&) { session.save_score(); });
  post("export", [&](const Json&) { session.export_film(); });
  server.set_exception_handler(report_failure);

  server.start();
  run(server.address());
  if (watch.cancelled()) quiet.cancel();
}

}  // namespace sonoreel
