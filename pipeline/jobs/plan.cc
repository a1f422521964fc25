#include "pipeline/jobs/plan.h"

#include "pipeline/score/auto_style.h"
#include "pipeline/score/idle_options.h"
#include "pipeline/store/take_file.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

// Whether an image that is scanned while the film is decoded needs to know its length beforehand.
bool scans_by_duration(const ScoreFile& score) {
  const Value* images = score.root().find("image");
  return images != nullptr && std::ranges::any_of(images->items, [](const Value& image) {
           if (image.find("frame_width") != nullptr || image.find("time") != nullptr ||
               (image.find("crop_bars") != nullptr && image.find("crop_bars")->number != 0))
             return false;
           const bool summary = image.find("source") != nullptr && lower(image.find("source")->text) == "summary";
           return (summary && image.find("top_rate") == nullptr) || image.typed().find("duration") != std::string::npos;
         });
}

double duration_before_decoding(const Film& film, const ScoreFile& score, const Watch& watch) {
  return film.stated_duration && !scans_by_duration(score) ? *film.stated_duration : film.survey_duration(watch);
}

void check_film(const Film& film, const OutputSettings& output) {
  if (film.kind == Film::Kind::kStill && !film.stated_duration) {
    throw UsageError("{}: a still has no length; add --duration SECONDS", film.path);
  }
  if (film.has_sound() && !output.tracks.empty() && output.tracks.back() > film.sound_tracks) {
    throw Error("{}: output.tracks asks for sound track {}, but it has only {}", film.path, output.tracks.back(),
                film.sound_tracks);
  }
}

}  // namespace

Plan::Plan(std::optional<Input> opened, ScoreFile score_file, const EditListPaths& lists, const Watch& watch, Use use,
           double usual_duration)
    : input(std::move(opened)),
      score(std::move(score_file)),
      cuts(lists.cuts, "cut list"),
      hits(lists.hits, "list of hits"),
      duration(input ? duration_before_decoding(film(), score, watch) : usual_duration),
      output(top_settings(score, duration)),
      use_(std::move(use)) {
  const std::set<std::string> in_use = rehearse();
  idle_options = find_idle_options(score, output, in_use);
  if (cuts && !in_use.contains("reading"))
    idle_options.emplace_back("--cuts: this score does not use cuts, since none of its layers follows them");
  if (hits && !in_use.contains("compose"))
    idle_options.emplace_back("--hits: this score does not use hits, since none of its layers plays composed music");
}

void Plan::choose_style_for(const Character& film) {
  const StyleRule& rule = choose_style(film);
  score = score.in_style(Value::of(rule.style));
  style_reason = rule.when == "1" ? rule.reason : fmt::format("{} ({})", rule.reason, rule.when);
  output = OutputSettings(top_settings(score, duration));
  rehearse();
}

void Plan::read_named_files(const Ensemble& rehearsal) {
  const Settings& top = rehearsal.top();
  if (top.flag("fit") && !score.take()) top.fail("fit", "needs a take whose themes it can arrange; add --take FILE");
  if (top.has("soundfont")) needs.files.insert(top.file("soundfont"));
  if (top.has("notes")) {
    const std::string path = *needs.files.insert(top.file("notes")).first;
    if (!song)
      song = std::make_shared<const MidiSong>(MidiSong::parse(read_bytes(path, "MIDI file", limits::kMidiBytes), path));
  }
  for (const Cue& cue : rehearsal.cues()) {
    if (!cue.take.empty()) locks[*needs.files.insert(cue.take).first] = TakeFile::load(cue.take);
  }
  for (const ScoreFile* guest : rehearsal.guest_scores()) {
    for (const std::string& path : guest->files()) needs.files.insert(path);
  }
}

// Returns what the job draws on, as Ensemble::in_use gives it.
std::set<std::string> Plan::rehearse() {
  if (input) check_film(film(), output);
  StandIn stand_in(input ? &film() : nullptr, output.sample_rate, duration);
  Ensemble rehearsal(score, stand_in);
  use_(rehearsal);
  if (!input && stand_in.was_asked_for_frames()) refuse_missing_film();
  std::set<std::string> in_use = rehearsal.in_use();
  plays_composed_music = rehearsal.has_composed();

  // A report tells of the music even if no layer plays it. Whatever else is built after that needs no pictures kept.
  rehearsal.take();
  const PictureNeeds pictures = stand_in.needs().pictures;
  rehearsal.check_everything();
  needs = stand_in.needs();
  needs.pictures = pictures;
  read_named_files(rehearsal);
  performances = rehearsal.performances();
  audible_layers = rehearsal.audible_layer_names();

  // Where the lists lie on the film is not known yet, but their faults are.
  Watch unheard;
  if (cuts) cuts.cuts(stand_in.reading(), unheard);
  if (hits) hits.hits(stand_in.reading(), unheard);
  return in_use;
}

std::vector<std::string> Plan::files() const {
  std::vector<std::string> all = score.files();
  if (input) all.insert(all.end(), film().files.begin(), film().files.end());
  all.insert(all.end(), needs.files.begin(), needs.files.end());
  for (const EditListFile* list : {&cuts, &hits}) {
    if (*list) all.push_back(list->path());
  }
  return all;
}

}  // namespace sonoreel
