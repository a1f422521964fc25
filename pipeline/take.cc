#include "pipeline/take.h"

#include "stages/base/text.h"
#include "stages/look/cut_list.h"

namespace sonoreel {
namespace {

// Whether an image that is scanned while the film is decoded needs to know its length beforehand.
bool scans_by_duration(const Score& score) {
  const Value* images = score.root().find("image");
  return images != nullptr && std::ranges::any_of(images->items, [](const Value& image) {
           if (image.find("frame_width") != nullptr ||
               (image.find("crop_bars") != nullptr && image.find("crop_bars")->number != 0))
             return false;
           const bool summary = image.find("source") != nullptr && lower(image.find("source")->text) == "summary";
           return (summary && image.find("top_rate") == nullptr) || image.typed().find("duration") != std::string::npos;
         });
}

double duration_before_decoding(const Footage& footage, const Score& score, const Watch& watch) {
  return footage.stated_duration && !scans_by_duration(score) ? *footage.stated_duration
                                                              : footage.survey_duration(watch);
}

}  // namespace

Take::Take(std::optional<Footage> footage, Score score, std::string cuts, Watch& watch, const Use& use, double duration)
    : footage_(std::move(footage)),
      score_(std::move(score)),
      cuts_(std::move(cuts)),
      cuts_text_(cuts_.empty() ? "" : read_text(cuts_, "cut list")),
      watch_(watch),
      duration_(footage_ ? duration_before_decoding(*footage_, score_, watch) : duration),
      output_(top_settings(score_, duration_)),
      film_(footage_ ? &*footage_ : nullptr, output_, duration_, watch) {
  if (footage_ && footage_->kind == Footage::Kind::kStill && !footage_->stated_duration) {
    throw UsageError("{}: a still has no length; add --duration SECONDS", footage_->path);
  }
  if (footage_ && footage_->has_sound() && !output_.tracks.empty() && output_.tracks.back() > footage_->sound_tracks) {
    throw Error("{}: output.tracks asks for sound track {}, but it has only {}", footage_->path, output_.tracks.back(),
                footage_->sound_tracks);
  }
  Assembly rehearsal(score_, film_, {});
  use(rehearsal);
  needs_ = film_.needs();
  if (!footage_ && film_.was_asked_for_frames()) throw UsageError("this is drawn from a film; give one as the input");
  rehearsal.check_everything();
  performances_ = rehearsal.performances();
  for (const Settings& layer : rehearsal.layer_settings()) {
    if (rehearsal.is_audible(layer)) audible_.push_back(layer.name());
  }
  if (!cuts_.empty() && trim(cuts_text_).empty()) {
    throw UsageError("{}: the cut list is empty; for a film with no cuts, list only 0", cuts_);
  }
  parse_cut_list(cuts_text_, cuts_, clock(), film_.reading().labels);
}

std::vector<std::string> Take::inputs() const {
  std::vector<std::string> files = score_.files();
  if (footage_) files.insert(files.end(), footage_->files.begin(), footage_->files.end());
  files.insert(files.end(), film_.files().begin(), film_.files().end());
  if (!cuts_.empty()) files.push_back(cuts_);
  return files;
}

void Take::apply_cuts() {
  CutList list = parse_cut_list(cuts_text_, cuts_, clock(), film_.reading().labels);
  if (list.outside > 0)
    watch_.warn(fmt::format("{}: {} of its cuts lie outside the film, and are passed over", cuts_, list.outside));
  if (list.transitions.empty())
    watch_.warn(fmt::format("{}: it has no cuts inside the film, which is scored as one shot", cuts_));
  film_.replace_transitions(std::move(list.transitions));
}

void Take::assemble(const Cache& cache, Look earlier) {
  if (footage_) {
    film_.show(look_at(*footage_, needs_, cache, watch_, std::move(earlier)));
    for (const std::string& damage : film_.look().findings->damage)
      watch_.warn(fmt::format("{}: {}", footage_->path, damage));
    if (const auto gaps = footage_->after_gaps(); !gaps.empty()) {
      watch_.warn(fmt::format("{}: frames are missing before this one{}; the film closes up, and is that much shorter",
                              gaps[0], gaps.size() > 1 ? fmt::format(", and in {} more places", gaps.size() - 1) : ""));
    }
  }
  if (!cuts_.empty()) apply_cuts();
  assembly_ = std::make_unique<Assembly>(score_, film_, performances_);
  const std::vector<Settings> tables = assembly_->top().tables("cue");
  for (size_t i = 0; i < tables.size(); ++i) {
    if (assembly_->cues()[i].start < clock().length()) continue;
    watch_.warn(
        fmt::format("{}: the film ends at {}, before this cue", tables[i].place("at"), clock_time(clock().duration())));
  }
}

}  // namespace sonoreel
