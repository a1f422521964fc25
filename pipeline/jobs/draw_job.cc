#include "pipeline/jobs/draw_job.h"

#include "pipeline/graphs/drawing.h"
#include "pipeline/jobs/production.h"
#include "pipeline/store/staged_file.h"
#include "stages/base/limits.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

std::pair<int, int> draw(const DrawJob& job, Ensemble& ensemble, StagedFile& file, Watch& watch) {
  std::vector<Layer> layers;
  std::optional<Mix> mix;
  Drawing drawing;
  if (job.spectrogram) {
    layers = ensemble.build_audible_layers();
    drawing = Drawing::of(mix.emplace(render(layers, ensemble, false, watch)), ensemble.clock());
  } else if (!job.layer.empty()) {
    drawing = Drawing::of(layers.emplace_back(ensemble.build_layer(job.layer)), ensemble, watch);
  } else {
    const Image& image = ensemble.image(job.image);
    drawing = job.depth == "packed" ? Drawing::of_intensity(image) : Drawing::of(image);
  }
  const int64_t columns = drawing.grid.columns_before(ensemble.clock().length());
  const int64_t width = job.width > 0 ? job.width : columns;
  const int height = job.height > 0 ? job.height : drawing.rows;
  if (width > limits::kStillSide || width * height > limits::kFramePixels) {
    throw UsageError("{}: {}x{} is past the limit of {} pixels a side and {} in all; add --width or --height",
                     job.output, width, height, limits::kStillSide, limits::kFramePixels);
  }
  const Depth depth = job.depth == "16" ? Depth::k16 : job.depth == "packed" ? Depth::kPacked : Depth::k8;
  file.write(draw_png(drawing, {static_cast<int>(width), height, 0, ensemble.clock().length(), width == columns, depth},
                      watch));
  return {width, height};
}

}  // namespace

std::pair<int, int> run_draw_job(const DrawJob& job, const ScoreFile& score, const Cache& cache, Watch& watch) {
  if (!lower(job.output).ends_with(".png")) throw UsageError("{}: draw writes PNG; end the name with .png", job.output);
  constexpr double kUsualDuration = 10;
  const double duration = job.film.duration.value_or(kUsualDuration);
  std::optional<Input> input;
  if (!job.input.empty()) input.emplace(job.input, job.film);
  if (input && input->film.kind == Film::Kind::kStill) input->film.stated_duration = duration;
  const auto use = [&](Ensemble& ensemble) {
    if (job.spectrogram) ensemble.build_audible_layers();
    if (!job.layer.empty()) ensemble.build_layer(job.layer);
    if (!job.image.empty()) ensemble.image(job.image);
  };
  const Plan plan(std::move(input), score, job.lists, watch, use, duration);
  for (const std::string& warning : plan.idle_options) watch.warn(warning);
  refuse_to_replace_inputs(job.output, plan.files());
  StagedFile file(job.output, job.overwrite);
  const auto draw_from = [&](Ensemble& ensemble) {
    const auto size = draw(job, ensemble, file, watch);
    watch.stop_if_cancelled();
    file.commit();
    return size;
  };
  if (plan.input) return draw_from(Production(plan, cache, watch).ensemble());
  StandIn no_film(nullptr, plan.output.sample_rate, duration);
  Ensemble ensemble(score, no_film, plan.performances);
  return draw_from(ensemble);
}

}  // namespace sonoreel
