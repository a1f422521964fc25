#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "pipeline/graphs/drawing.h"
#include "pipeline/jobs/master.h"
#include "pipeline/jobs/score_job.h"
#include "stages/media/container.h"

namespace sonoreel {

// What all takes of one preview share. Only one take is made at a time.
struct Screening {
  Input input;
  EditListPaths lists;
  Cache cache;
  Findings findings = {};
  std::shared_ptr<const Track> proxy = nullptr;
};

// A film that a browser can play.
struct Playable {
  Spool file;
  std::string media_type;
};

// One take, made and ready to be played and drawn. Any thread may use it.
class Audition {
 public:
  // `watch` is kept, and must not be cancelled once the take is made.
  Audition(Screening& screening, const ScoreFile& score, std::shared_ptr<Watch> watch);

  const Input& input() const { return production_.plan().input.value(); }
  const OutputSettings& output() const { return production_.output(); }
  const ScoreFile& score() const { return production_.plan().score; }
  // The files that the score's elements refer to.
  std::vector<std::string> referenced_files() {
    return {production_.plan().needs.files.begin(), production_.plan().needs.files.end()};
  }
  const std::string& report() const { return report_; }
  const std::vector<std::string>& layer_names() const { return layer_names_; }

  bool is_proxy() const { return picture_ != nullptr; }
  // When each frame starts, in seconds.
  std::vector<double> frame_times() const;

  std::shared_ptr<const Playable> film() const { return film_; }
  // The same picture with the film's own sound.
  std::shared_ptr<const Playable> original(Watch& watch);

  // A PNG of one lane of the timeline, from `from` to `to` seconds: "frames", "summary", "spectrogram", or a layer's
  // number. Throws UsageError for any other.
  std::string lane(const std::string& name, double from, double to, int width, int height, Watch& watch);

 private:
  std::shared_ptr<const Playable> mux(std::shared_ptr<const Track> sound, Watch& watch);
  Drawing layer_drawing(int index, Watch& watch);
  Drawing summary();
  Drawing thumbnails(const Canvas& canvas);

  std::shared_ptr<Watch> watch_;
  std::string summary_name_;
  Production production_;

  Container container_ = Container::kMp4;
  std::shared_ptr<const Track> picture_;
  std::optional<Mix> mix_;
  std::shared_ptr<const Playable> film_;
  std::string report_;
  std::vector<std::string> layer_names_;

  std::mutex mutex_;  // for what is built on demand
  std::shared_ptr<const Playable> original_;
  std::map<int, std::pair<std::unique_ptr<Layer>, Drawing>> drawings_;
};

}  // namespace sonoreel
