#include "pipeline/batch/receipt.h"

#include <filesystem>
#include <fstream>

#include "pipeline/digest.h"
#include "pipeline/json.h"
#include "pipeline/staged_file.h"
#include "stages/base/timecode.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;
using Status = ClipResult::Status;

constexpr int kVersion = 1;
constexpr std::array<std::string_view, 3> kStatusNames = {"scored", "skipped", "failed"};

fs::path receipt_path(const std::string& out, const std::string& clip) {
  return fs::path(out) / ".sonoreel" / (digest(clip) + ".json");
}

Json json_of(const ScoreResult& score) {
  return {{"output", score.files.empty() ? "" : score.files[0]},
          {"files", score.files},
          {"duration", rounded(score.duration, 1e6)},
          {"shots", score.shots},
          {"key", score.key},
          {"tempo", rounded(score.tempo, 100)},
          {"loudness", rounded(score.loudness, 100)},
          {"true_peak", rounded(score.true_peak, 100)},
          {"warnings", score.warnings}};
}

ScoreResult score_of(const Json& json) {
  const auto level = [&](const char* key) { return json.at(key).is_null() ? -INFINITY : json.at(key).get<double>(); };
  return {json.at("files"), json.at("duration"), level("loudness"), level("true_peak"),
          json.at("shots"), json.at("key"),      json.at("tempo"),  json.at("warnings")};
}

Json json_of(const ClipResult& clip) {
  Json json = {{"input", clip.input}, {"status", kStatusNames[static_cast<int>(clip.status)]}};
  json.update(clip.status == Status::kFailed ? Json{{"error", clip.error}} : json_of(clip.score));
  return json;
}

// JSON holds only UTF-8, and a path can be any bytes.
Json json_of_path(const std::string& path) { return std::vector<uint8_t>(path.begin(), path.end()); }

std::string path_of(const Json& json) {
  const auto bytes = json.get<std::vector<uint8_t>>();
  return {bytes.begin(), bytes.end()};
}

Json as_bytes(const std::map<std::string, std::string>& by_path) {
  Json list = Json::array();
  for (const auto& [path, print] : by_path) list.push_back({json_of_path(path), print});
  return list;
}

std::map<std::string, std::string> from_bytes(const Json& list) {
  std::map<std::string, std::string> by_path;
  for (const Json& entry : list) by_path[path_of(entry.at(0))] = entry.at(1);
  return by_path;
}

}  // namespace

Receipt Receipt::load(const std::string& out, const std::string& clip) {
  try {
    const Json json = Json::parse(std::ifstream(receipt_path(out, clip)));
    return {json.at("recipe"),  from_bytes(json.at("inputs")), from_bytes(json.at("outputs")),
            json.at("earlier"), score_of(json.at("result")),   path_of(json.at("source"))};
  } catch (const Json::exception&) {
    return {};
  }
}

void Receipt::save(const std::string& out, const std::string& clip) const {
  const fs::path path = receipt_path(out, clip);
  std::error_code ignored;
  fs::create_directories(path.parent_path(), ignored);
  StagedFile file(path, true);
  file.write(json_text({{"version", kVersion},
                        {"clip", clip},
                        {"source", json_of_path(source)},
                        {"recipe", recipe},
                        {"inputs", as_bytes(inputs)},
                        {"outputs", as_bytes(outputs)},
                        {"earlier", earlier},
                        {"result", json_of(result)}}));
  file.commit();
}

bool Receipt::owns(const std::string& path) const {
  const std::string print = content_fingerprint(path);
  return !print.empty() && (earlier.contains(print) ||
                            std::ranges::any_of(outputs, [&](const auto& output) { return output.second == print; }));
}

std::string to_json(const ClipResult& clip) { return json_text(json_of(clip)); }

ClipResult clip_from_json(const std::string& text) {
  const Json json = Json::parse(text);
  ClipResult clip{json.at("input"),
                  static_cast<Status>(std::ranges::find(kStatusNames, json.at("status").get<std::string>()) -
                                      kStatusNames.begin())};
  if (clip.status == Status::kFailed) {
    clip.error = json.at("error");
  } else {
    clip.score = score_of(json);
  }
  return clip;
}

bool BatchResult::any_failed() const { return std::ranges::count(clips, Status::kFailed, &ClipResult::status) > 0; }

std::string BatchResult::json() const {
  Json report = {{"version", kVersion}};
  for (size_t i = 0; i < kStatusNames.size(); ++i)
    report[kStatusNames[i]] = std::ranges::count(clips, static_cast<Status>(i), &ClipResult::status);
  report["clips"] = Json::array();
  for (const ClipResult& clip : clips) report["clips"].push_back(json_of(clip));
  return json_text(report, 1) + "\n";
}

bool BatchResult::is_report(const std::string& path) {
  if (!fs::is_regular_file(path)) return false;
  const Json json = Json::parse(std::ifstream(path), nullptr, false);
  return json.contains("version") && json.contains("skipped") && json.contains("clips");
}

std::string BatchResult::table() const {
  size_t width = 4;
  for (const ClipResult& clip : clips) width = std::clamp<size_t>(clip.input.size(), width, 60);
  std::string text =
      fmt::format("{:<8} {:<{}}  {:>11}  {:<14} {}\n", "status", "clip", width, "length", "key", "output");
  for (const ClipResult& clip : clips) {
    text += fmt::format("{:<8} {:<{}}  ", kStatusNames[static_cast<int>(clip.status)], clip.input, width);
    if (clip.status == Status::kFailed) {
      text += clip.cause() + "\n";
    } else {
      text +=
          fmt::format("{:>11}  {:<14} {}\n", clock_time(clip.score.duration), clip.score.key, clip.score.files.at(0));
    }
  }
  const auto how_many = [&](Status status) { return std::ranges::count(clips, status, &ClipResult::status); };
  return text + fmt::format("{} scored, {} skipped as finished, {} failed\n", how_many(Status::kScored),
                            how_many(Status::kSkipped), how_many(Status::kFailed));
}

}  // namespace sonoreel
