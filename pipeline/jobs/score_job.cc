#include "pipeline/jobs/score_job.h"

#include <filesystem>
#include <list>
#include <map>

#include "pipeline/jobs/delivery.h"
#include "pipeline/jobs/inheritance.h"
#include "pipeline/jobs/report.h"
#include "pipeline/store/staged_file.h"
#include "stages/base/text.h"
#include "stages/timeline/shot_list.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

// The files of one job, claimed before the work starts and named together when it is done.
class Outputs {
 public:
  Outputs(std::vector<std::string> inputs, const ScoreJob& job) : inputs_(std::move(inputs)), job_(job) {}

  void make_folder(const std::string& path) { folders_.emplace_front(path); }

  StagedFile& claim(const std::string& path) {
    refuse_to_replace_inputs(path, inputs_);
    StagedFile& file = files_.emplace_back(path, job_.overwrite || (job_.may_replace && job_.may_replace(path)));
    if (std::ranges::count(files_, file.target(), &StagedFile::target) > 1)
      throw UsageError("{}: two outputs would have this name", path);
    return file;
  }

  void give_up(const StagedFile& file) {
    files_.remove_if([&](const StagedFile& other) { return &other == &file; });
  }

  // Other WAVs among the stems would be taken for part of the mix. Call this once all outputs are claimed.
  void look_for_strays(const std::string& folder, Watch& watch) {
    std::vector<std::string> others;
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(folder, ignored)) {
      const std::string path = entry.path();
      const auto is_it = [&](const std::string& other) { return fs::equivalent(path, other, ignored); };
      if (lower(entry.path().extension().string()) != ".wav" || std::ranges::any_of(inputs_, is_it) ||
          std::ranges::any_of(files_, is_it, &StagedFile::target))
        continue;
      if (job_.may_remove && job_.may_remove(path)) {
        leftovers_.push_back(path);
      } else {
        others.push_back(entry.path().filename());
      }
    }
    if (others.empty()) return;
    std::ranges::sort(others);
    constexpr int kMostNamed = 8;
    if (count(others) > kMostNamed) others.resize(kMostNamed), others.emplace_back("and more");
    watch.warn(fmt::format("{}: it also holds files that are no stems of this score: {}", folder, join(others)));
  }

  std::vector<Destination> staged() const {
    std::vector<Destination> all;
    for (const StagedFile& file : files_) all.push_back(file.destination());
    return all;
  }

  // The main output comes last, so that whoever waits for it finds the rest there.
  void commit() {
    for (StagedFile& file : files_) file.sync();
    std::error_code ignored;
    for (const std::string& path : leftovers_) fs::remove(path, ignored);
    for (auto file = files_.rbegin(); file != files_.rend(); ++file) file->commit();
  }

 private:
  std::vector<std::string> inputs_;
  const ScoreJob& job_;
  std::list<TentativeFolder> folders_;
  std::list<StagedFile> files_;
  std::vector<std::string> leftovers_;
};

// File names for layers, whose own names may be anything.
std::vector<std::string> stem_names(const std::vector<std::string>& layers) {
  std::vector<std::string> names;
  for (const std::string& layer : layers) {
    std::string safe = decode_text(layer.substr(0, 120));
    std::ranges::replace_if(
        safe,
        [](unsigned char c) {
          return c < 32 || std::string_view("/\\:*?\"<>|").find(static_cast<char>(c)) != std::string_view::npos;
        },
        '_');
    if (safe.empty() || safe[0] == '.') safe.insert(0, "_");
    std::string name = safe + ".wav";
    for (int n = 2; std::ranges::count(names, lower(name), lower) > 0; ++n) name = fmt::format("{}-{}.wav", safe, n);
    names.push_back(name);
  }
  return names;
}

// Layers can cancel in the mix and still pass full scale alone.
void write_stem(StagedFile& file, FinishedSound stem, const Clock& clock, Watch& watch) {
  std::atomic<bool> clips = false;
  const SoundSource watched = [&](Block& block) {
    stem.source(block);
    if (block.peak() > 1) clips = true;
  };
  stem.levels = measure_loudness(watched, clock, watch).levels();
  if (clips && stem.format != SampleFormat::kFloat) {
    watch.warn(fmt::format("{}: this stem passes full scale, so it is written as float", file.name()));
    stem.format = SampleFormat::kFloat;
  }
  write_sound_file(file.destination(), SoundFormat::kWav, stem, watch);
}

bool names_folder(const std::string& path) {
  std::error_code ignored;
  return path.ends_with('/') || fs::is_directory(path, ignored);
}

ScoreResult result_of(Production& production, const Loudness& loudness, const Watch& watch) {
  ScoreResult result{{},
                     production.clock().duration(),
                     loudness.integrated,
                     to_db(loudness.true_peak),
                     count(production.reading().transitions) + 1};
  Ensemble& ensemble = production.ensemble();
  if (production.plan().plays_composed_music) {
    const Take& music = ensemble.take();
    result.key = music.key.name();
    result.style = music.pieces[0].style.empty() ? production.plan().score.style() : music.pieces[0].style;
    result.tempo = music.tempo;
    if (production.heritage().take)
      result.take = production.heritage().fits ? "its themes were arranged over this film"
                                               : Conformed(music).summary(production.clock());
  }
  const Film& film = production.film();
  result.replaced_sound =
      !ensemble.top().table("output").has("original") && film.sound_decodes && has_audible_sound(film.path, watch);
  return result;
}

}  // namespace

std::string output_path(const ScoreJob& job, const Film& film, const OutputSettings& output) {
  if (!job.output.empty() && !names_folder(job.output)) return job.output;
  fs::path beside = fs::path(job.input).lexically_normal();
  if (!beside.has_filename()) beside = beside.parent_path();
  if (beside.filename() == "." || beside.filename() == "..") beside = fs::weakly_canonical(fs::absolute(beside));
  return ((job.output.empty() ? beside.parent_path() : fs::path(job.output)) /
          default_output_name(film, output, job.reencode))
      .string();
}

ScoreResult run_score_job(const ScoreJob& job, const Input& input, const ScoreFile& score, const Cache& cache,
                          Watch& watch) {
  Plan plan(input, score, job.lists, watch);
  for (const std::string& warning : plan.idle_options) watch.warn(warning);
  if (plan.output.blends_original() && input.film.has_sound() && !input.film.sound_decodes) {
    throw Error("{}: FFmpeg cannot decode its sound, so it cannot be blended; use --original keep or replace",
                job.input);
  }
  Outputs outputs(plan.files(), job);
  const std::string path = output_path(job, input.film, plan.output);
  if (!job.stems.empty()) outputs.make_folder(job.stems);
  if (job.output.ends_with('/')) outputs.make_folder(job.output);
  StagedFile& main = outputs.claim(path);
  const Delivery delivery = Delivery::settle(path, plan, job.reencode, watch);
  // The film may choose a style with other layers, so their stems are claimed again once it has.
  std::vector<std::string> stem_layers;
  std::map<std::string, StagedFile*> claimed;
  const auto claim_stems = [&, blends = plan.output.blends_original()](std::vector<std::string> layers) {
    stem_layers = std::move(layers);
    if (blends && input.film.has_sound()) stem_layers.emplace_back("original");
    std::vector<StagedFile*> files;
    for (const std::string& name : job.stems.empty() ? std::vector<std::string>() : stem_names(stem_layers)) {
      if (!claimed.contains(name)) claimed[name] = &outputs.claim((fs::path(job.stems) / name).string());
      files.push_back(claimed[name]);
    }
    for (const auto& [name, file] : claimed) {
      if (std::ranges::count(files, file) == 0) outputs.give_up(*file);
    }
    return files;
  };
  claim_stems(plan.audible_layers);
  StagedFile* midi = job.midi.empty() ? nullptr : &outputs.claim(job.midi);
  StagedFile* report = job.report.empty() ? nullptr : &outputs.claim(job.report);
  if (!job.saved_cuts.empty()) shot_list_format(job.saved_cuts);
  StagedFile* cuts = job.saved_cuts.empty() ? nullptr : &outputs.claim(job.saved_cuts);

  StagedFile* take = job.saved_take.empty() ? nullptr : &outputs.claim(job.saved_take);

  Production production(std::move(plan), cache, watch);
  delivery.check(production);
  const std::vector<StagedFile*> stems = claim_stems(production.ensemble().audible_layer_names());
  if (!job.stems.empty()) outputs.look_for_strays(job.stems, watch);

  std::vector<Layer> layers = production.ensemble().build_audible_layers();
  const Mix mix = render(layers, production.ensemble(), !stems.empty(), watch);
  Master master(mix, production, watch);
  delivery.write(main.destination(), production, layers, master, watch);
  std::vector<FinishedSound> stem_sounds = stems.empty() ? std::vector<FinishedSound>() : master.stems();
  for (size_t i = 0; i < stems.size(); ++i) {
    // The film's own track, if it turned out to be silent.
    if (i == stem_sounds.size())
      stem_sounds.push_back({[](Block&) {}, production.clock().length(), production.clock().rate(),
                             production.output().format, production.reading().labels});
    stem_sounds[i].name = stem_layers[i];
    write_stem(*stems[i], stem_sounds[i], production.clock(), watch);
  }

  ScoreResult result = result_of(production, master.loudness(), watch);
  if (midi != nullptr && production.ensemble().performances().empty()) {
    watch.warn(
        fmt::format("{}: no layer of this score plays notes, so it has only the tempo and the markers", job.midi));
  }
  if (cuts != nullptr) cuts->write(cuts_file(job.saved_cuts, production.reading(), job.input, watch));
  if (take != nullptr) take->write(production.take_file(fs::path(job.saved_take).parent_path()).text());
  result.warnings = watch.warnings();
  if (report != nullptr) report->write(report_json(production, master.loudness(), path, watch));
  if (midi != nullptr) midi->write(midi_of(production, layers));
  watch.stop_if_cancelled();
  input.require_unchanged();
  for (const Destination& file : outputs.staged()) result.files.push_back(file.name);
  if (job.before_commit)
    job.before_commit(result, outputs.staged(),
                      {production.plan().needs.files.begin(), production.plan().needs.files.end()});
  outputs.commit();
  return result;
}

}  // namespace sonoreel
