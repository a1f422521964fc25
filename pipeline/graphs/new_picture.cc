#include "pipeline/graphs/new_picture.h"

#include "stages/base/flow.h"
#include "stages/look/develop.h"
#include "stages/media/frame_reader.h"

namespace sonoreel {
namespace {

PictureEncoder::Format format_for(const Picture& first, const Film& film, const NewPicture& wanted) {
  const double longest = wanted.proxy ? 854 : film.kind == Film::Kind::kStill ? 3840 : 8192;
  const double width = first.upright_height() * first.aspect();
  const double scale = std::min(1.0, longest / std::max<double>(width, first.upright_height()));
  const auto even = [&](double side) { return std::max(2, 2 * nearest(side * scale / 2)); };
  return {even(width),    even(first.upright_height()), film.labels.frame_rate, wanted.for_webm, wanted.proxy,
          thread_budget()};
}

void draw_marks(const std::vector<Layer>& layers, Sample at, Raster& raster) {
  constexpr Rgb kColours[] = {{0.4F, 0.85F, 1}, {1, 0.75F, 0.3F}, {0.6F, 1, 0.55F}, {1, 0.55F, 0.8F}};
  size_t drawn = 0;
  for (const Layer& layer : layers) {
    const auto marks = layer.instrument->marks(at);
    for (const auto& mark : marks) raster.draw(mark, kColours[drawn % std::size(kColours)]);
    drawn += marks.empty() ? 0 : 1;
  }
}

}  // namespace

std::shared_ptr<const Track> encode_picture(const Film& film, const Reading& reading, const NewPicture& wanted,
                                            Watch& watch) {
  struct Item {
    Frame frame;
    Raster raster;
  };
  constexpr int kTicks = PictureEncoder::kTicksPerSecond;
  const auto reader = FrameReader::open(film, {.threads = thread_budget(), .draft = wanted.proxy}, watch);
  const auto ticks = [&](int64_t time) { return scale_up(time, reader->tick().num * kTicks, reader->tick().den); };
  PictureEncoder::Format format;
  std::optional<PictureEncoder> encoder;

  Flow<Item>(thread_budget())
      .in_parallel([&](Item& item) {
        item.raster = to_raster(item.frame.picture(), format.width, format.height);
        item.frame.release();
      })
      .in_order([&](Item& item) {
        // A still is repeated, since players seek badly in one long frame and an overlay has to move.
        const int64_t end = ticks(item.frame.end);
        const int64_t step = film.kind != Film::Kind::kStill ? end : kTicks / (wanted.overlay != nullptr ? 25 : 5);
        for (int64_t at = ticks(item.frame.start); at < end; at += step) {
          watch.stop_if_cancelled();
          const Sample sample = scale_up(at, reading.clock.rate(), kTicks);
          Raster shown = item.raster;
          if (wanted.overlay != nullptr) draw_marks(*wanted.overlay, sample, shown);
          encoder->add(shown.bytes, at, std::min(at + step, end));
          watch.progress(wanted.overlay != nullptr ? "overlay" : "picture",
                         Ratio{sample, reading.clock.length()}.value());
        }
      })
      .run([&](Item& item, int64_t index) {
        if (!reader->read(item.frame)) return false;
        if (index == 0) encoder.emplace(format = format_for(item.frame.picture(), film, wanted));
        return true;
      });
  return encoder->finish();
}

}  // namespace sonoreel
