#include "pipeline/jobs/batch/batch_result.h"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

#include "pipeline/store/json.h"
#include "stages/base/timecode.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;
using Status = ClipResult::Status;

constexpr int kReportVersion = 1;
constexpr std::array<std::string_view, 3> kStatusNames = {"scored", "skipped", "failed"};

Json json_of_clip(const ClipResult& clip) {
  Json json = {{"input", clip.input}, {"status", kStatusNames[static_cast<int>(clip.status)]}};
  json.update(clip.status == Status::kFailed ? Json{{"error", clip.error}} : json_of(clip.score));
  return json;
}

}  // namespace

std::string to_json(const ClipResult& clip) { return json_text(json_of_clip(clip)); }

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
  Json report = {{"version", kReportVersion}};
  for (size_t i = 0; i < kStatusNames.size(); ++i)
    report[kStatusNames[i]] = std::ranges::count(clips, static_cast<Status>(i), &ClipResult::status);
  report["clips"] = Json::array();
  for (const ClipResult& clip : clips) report["clips"].push_back(json_of_clip(clip));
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
