#include "pipeline/draw_job.h"

#include "pipeline/drawing.h"
#include "pipeline/staged_file.h"
#include "pipeline/take.h"
#include "stages/base/limits.h"
#include "stages/base/text.h"

namespace sonoreel {

std::pair<int, int> run_draw_job(const DrawJob& job, const Score& score, const Cache& cache, Watch& watch) {
  if (!lower(job.output).ends_with(".png")) throw UsageError("{}: draw writes PNG; end the name with .png", job.output);
  constexpr double kUsualDuration = 10;
  std::optional<Footage> footage;
  if (!job.input.empty()) footage = Footage::open(job.input, job.footage);
  if (footage && footage->kind == Footage::Kind::kStill)
    footage->stated_duration = job.footage.duration.value_or(kUsualDuration);
  const auto use = [&](Assembly& assembly) {
    if (job.spectrogram) assembly.build_audible_layers();
    if (!job.layer.empty()) assembly.build_layer(job.layer);
    if (!job.image.empty()) assembly.image(job.image);
  };
  Take take(std::move(footage), score, job.cuts, watch, use, job.footage.duration.value_or(kUsualDuration));
  refuse_to_replace_inputs(job.output, take.inputs());
  StagedFile file(job.output, job.overwrite);

  take.assemble(cache);
  std::vector<Layer> layers;
  std::optional<Mix> mix;
  Drawing drawing;
  if (job.spectrogram) {
    layers = take.assembly().build_audible_layers();
    drawing = Drawing::of(mix.emplace(render(layers, take.assembly(), false, watch)), take.clock());
  } else if (!job.layer.empty()) {
    drawing = Drawing::of(layers.emplace_back(take.assembly().build_layer(job.layer)), take.clock(), watch);
  } else {
    drawing = Drawing::of(take.assembly().image(job.image));
  }
  const int64_t columns = drawing.grid.columns_before(take.clock().length());
  const int64_t width = job.width > 0 ? job.width : columns;
  const int height = job.height > 0 ? job.height : drawing.rows;
  if (width > limits::kStillSide || width * height > limits::kFramePixels) {
    throw UsageError("{}: {}x{} is past the limit of {} pixels a side and {} in all; add --width or --height",
                     job.output, width, height, limits::kStillSide, limits::kFramePixels);
  }
  const Depth depth = job.depth == "16" ? Depth::k16 : job.depth == "packed" ? Depth::kPacked : Depth::k8;
  file.write(
      draw_png(drawing, {static_cast<int>(width), height, 0, take.clock().length(), width == columns, depth}, watch));
  watch.stop_if_cancelled();
  file.commit();
  return {width, height};
}

}  // namespace sonoreel
