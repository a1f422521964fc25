#include "pipeline/preview/routes.h"

#include "pipeline/preview/exports.h"
#include "pipeline/preview/loopback.h"
#include "pipeline/preview/views.h"
#include "pipeline/store/embedded.h"
#include "pipeline/store/json.h"
#include "pipeline/store/value_json.h"
#include "stages/base/flow.h"
#include "stages/base/text.h"
#include "stages/look/develop.h"
#include "stages/media/frame_reader.h"
#include "stages/media/picture_encoder.h"

namespace sonoreel {
namespace {

constexpr const char* kJson = "application/json; charset=utf-8";
constexpr double kLongestSound = 120;  // seconds
constexpr int kMostEdits = 64;

struct NotFound : std::exception {};

Value control_value(const Json& json) {
  constexpr size_t kLongestText = 64;
  if (json.is_structured() || (json.is_string() && json.get<std::string>().size() > kLongestText))
    throw UsageError("a control takes a number, true, false or a few words");
  return value_of(json, {"the page"});
}

double number_in(const Request& request, const char* name, double low, double high) {
  const double number = request.query.contains(name) ? parse_number(request.query.at(name)).value_or(NAN) : NAN;
  if (!(number >= low && number <= high)) throw UsageError("{} takes a number from {} to {}", name, low, high);
  return number;
}

Response json_response(std::string json, int status = 200) { return {status, kJson, std::move(json)}; }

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

Span span_in(const Request& request, const Clock& clock) {
  const auto moment = [&](const char* key) { return clock.samples(number_in(request, key, 0, limits::kFilmSeconds)); };
  return {moment("from"), moment("to")};
}

Response lane_response(Audition& take, std::string_view name, const Request& request,
                       const std::shared_ptr<Watch>& watch) {
  const Clock& clock = take.production().clock();
  const Span span = span_in(request, clock);
  const Sample start = std::min(span.start, clock.length() - 1);
  const Canvas canvas{nearest(number_in(request, "width", 1, 4096)), nearest(number_in(request, "height", 1, 512)),
                      start, std::clamp(span.end, start + 1, clock.length())};
  return {200, "image/png", take.lanes().draw(std::string(name), canvas, watch)};
}

Response sound_response(Audition& take, bool is_own, const Request& request) {
  const Clock& clock = take.production().clock();
  const Span span = span_in(request, clock).within({0, clock.length()});
  if (span.is_empty())
    throw UsageError("to must come after from, and from before the film's end at {:.3f}", clock.duration());
  if (clock.seconds(span.length()) > kLongestSound)
    throw UsageError("the range is longer than the limit of {} s; film/N has it all", kLongestSound);
  Watch watch;
  Block sound = is_own ? take.own_sound(span, watch) : take.sound(span, watch);
  sound.start = 0;
  const auto file = std::make_shared<Spool>(Spool::create_with_path());
  const SoundSource source = [&](Block& block) { block.reset(block.start, block.size()), block.add(sound); };
  write_sound_file({file->path(), "the preview's sound"}, SoundFormat::kWav, {source, span.length(), clock.rate()},
                   watch);
  return file_response(file, "audio/wav", request.range);
}

// A small picture of the first frame, for while a film that browsers cannot play is being read.
Response poster_response(const Film& film) {
  constexpr int kWidth = 640;
  const Watch watch;
  Frame frame;
  if (!FrameReader::open(film, {}, watch)->read(frame)) throw NotFound();
  const double aspect = frame.picture().aspect();
  const Raster raster = to_raster(frame.picture(), kWidth, std::clamp(nearest(kWidth / aspect), 1, 2 * kWidth), aspect);
  return {200, "image/png", encode_png(raster.bytes, raster.width, raster.height, 3, 8)};
}

class Router {
 public:
  explicit Router(Session& session) : session_(session) {}

  Response answer(const Request& request) {
    try {
      if (request.method == "GET") return get(request);
      return request.method == "POST" ? post(request) : Response{404};
    } catch (const NotFound&) {
      return {404};
    } catch (const std::exception& error) {
      const bool wrong =
          dynamic_cast<const UsageError*>(&error) != nullptr || dynamic_cast<const Json::exception*>(&error) != nullptr;
      return json_response(json_text({{"error", describe(error)}}), wrong ? 400 : 500);
    }
  }

  void stop() {
    watch_->cancel();
    session_.idle_watch()->cancel();
  }

 private:
  Response get(const Request& request) {
    if (request.route == "state")
      return json_response(
          state_view(session_, request.query.contains("known") ? nearest(number_in(request, "known", -1, 1e9)) : -1));
    if (request.route == "kinds") return json_response(kinds_view());
    if (request.route == "draft") return json_response(json_text(json_of(session_.draft())));
    if (request.route == "poster") return poster_response(session_.screening()->input.film);
    if (request.route == "source") {
      const auto source = session_.screening()->source();
      return source ? film_response(source, request) : Response{404};
    }
    const auto steps = split(request.route, "/");
    if (steps.size() == 1) return page_response(steps[0]);
    if (steps.size() > 3) throw NotFound();
    // A browser goes on asking for a picture by the number of the take that it first saw it with.
    const bool is_gone = steps[0] == "picture" && is_digits(steps[1]) && steps[1].size() <= 9 &&
                         !session_.take(std::stoi(std::string(steps[1])));
    if (const auto picture = is_gone ? session_.screening()->picture_so_far() : nullptr)
      return film_response(picture, request);
    const auto take = numbered_take(session_, steps[1]);
    Response response;
    const auto work = [&] {
      response = of_take(*take, steps[0], steps.size() == 3 ? std::optional(steps[2]) : std::nullopt, request);
    };
    (steps[0] == "sound" ? with_threads : in_background)(session_.threads(), work);
    return response;
  }

  Response of_take(Audition& take, std::string_view what, std::optional<std::string_view> part,
                   const Request& request) {
    // The page says when it can do without a lane, so that drawing one does not hold up the next change.
    if (what == "lane" && part)
      return lane_response(take, *part, request, request.query.contains("idle") ? session_.idle_watch() : watch_);
    if (part && *part != "original") throw NotFound();
    if (what == "film") return film_response(take.film(part.has_value(), watch_), request);
    if (what == "sound") return sound_response(take, part.has_value(), request);
    if (part) throw NotFound();
    if (what == "take") take.finish(watch_);
    if (what == "take" || what == "plan") return json_response(take_view(take, what == "plan", *watch_));
    if (what == "picture") return film_response(take.picture(*watch_), request);
    if (what == "frames") return json_response(frames_view(take));
    if (what == "steps") return json_response(steps_view(take));
    if (what == "marks") return json_response(marks_view(take, number_in(request, "at", 0, limits::kFilmSeconds)));
    throw NotFound();
  }

  Response post(const Request& request) {
    check_json_size(request.body, "the request", limits::kReferenceDepth / 2);
    const std::string& route = request.route;
    // The released save and export took any body.
    Json body = Json::parse(request.body.empty() ? "{}" : request.body, nullptr, route != "save" && route != "export");
    if (!body.is_object()) body = Json::object();
    if (route == "preset") {
      session_.choose_preset(body.at("name"));
    } else if (route == "set") {
      session_.change(body.at("path"), control_value(body.at("value")));
    } else if (route == "edit") {
      if (count(body.at("edits")) > kMostEdits)
        throw UsageError("there are more edits than the limit of {}", kMostEdits);
      std::vector<std::pair<KeyPath, Value>> edits;
      for (const Json& edit : body["edits"])
        edits.emplace_back(edit.at("path"), value_of(edit.at("value"), {"the page"}));
      session_.edit(edits);
    } else if (route == "lock") {
      session_.lock(body.value("take", 0), body.at("from"), body.at("to"));
    } else if (route == "undo" || route == "redo") {
      session_.step(route == "undo" ? -1 : 1);
    } else if (route == "return") {
      session_.return_to(body.at("id"));
    } else if (route == "mark") {
      session_.mark(body.at("id"),
                    body.contains("name") ? std::optional<std::string>(body["name"].get<std::string>()) : std::nullopt,
                    body.contains("starred") ? std::optional(body["starred"].get<bool>()) : std::nullopt);
    } else if (route == "save") {
      session_.save_score(body.value("take", 0));
    } else if (route == "export") {
      const auto wanted = body.value("what", std::set<std::string>{"film"});
      const auto is_known = [](const std::string& kind) { return std::ranges::count(kDeliverables, kind) > 0; };
      if (wanted.empty() || !std::ranges::all_of(wanted, is_known))
        throw UsageError("what takes some of: {}", join({kDeliverables.begin(), kDeliverables.end()}));
      session_.deliver(body.value("take", 0), {wanted, body.value("loudness", "")});
    } else {
      throw NotFound();
    }
    return json_response("{}");
  }

  Session& session_;
  // Requests have a watch of their own, so that their progress stays off the terminal.
  std::shared_ptr<Watch> watch_ = std::make_shared<Watch>();
};

}  // namespace

void serve(Session& session, int port, const std::function<void(const std::string&)>& run) {
  Router router(session);
  const LoopbackServer server(port, [&](const Request& request) { return router.answer(request); });
  run(server.address());
  router.stop();
}

}  // namespace sonoreel
