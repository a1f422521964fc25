#include "pipeline/preview/lanes.h"

#include "pipeline/preview/audition.h"
#include "stages/base/error.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

// The first image that the score scans from the film, or else its first of any kind.
std::string first_image(const ScoreFile& score) {
  const Value* images = score.root().find("image");
  if (images == nullptr || images->items.empty()) return "";
  const auto summary = std::ranges::find_if(images->items, [](const Value& image) {
    return image.find("source") != nullptr && image.find("source")->text == "summary";
  });
  return (summary != images->items.end() ? *summary : images->items[0]).name;
}

// From the page's background through a colour to white.
std::function<void(std::span<Rgb>)> glow(Rgb colour, float gamma) {
  return [=](std::span<Rgb> column) {
    constexpr Rgb kDark{0.063F, 0.071F, 0.086F};
    for (Rgb& pixel : column) {
      const float level = 1.35F * std::pow(std::min(pixel.g, 1.F), gamma);
      pixel = level < 1 ? kDark + (colour - kDark) * level : colour + (Rgb{1, 1, 1} - colour) * (2 * (level - 1));
    }
  };
}

Drawing summary(Production& production) {
  const std::string name = first_image(production.plan().score);
  if (!name.empty()) return Drawing::of(production.ensemble().image(name));
  const Clock& clock = production.clock();
  const ScanPlan plan{clock.rate(), ColumnGrid::per_second(50, clock.rate()), 0, 0.25, 0.05};
  return {.coloured = true,
          .read = [plan, &frames = production.supplies().give(FramesNeed()), &clock](Sample at, std::span<Rgb> column) {
            plan.scan(frames.frame(clock.frame_at(at))->picture(), plan.grid.column_at(at), column);
          }};
}

Drawing thumbnails(Production& production, const Canvas& canvas) {
  const Bars& bars = production.reading().bars;
  const double shape = production.reading().aspect * (1 - bars.left - bars.right) / (1 - bars.top - bars.bottom);
  const double span = static_cast<double>(canvas.end - canvas.start) * canvas.height * shape / canvas.width;
  return {.coloured = true,
          .read = [span, &frames = production.supplies().give(FramesNeed()), &clock = production.clock()](
                      Sample at, std::span<Rgb> column) {
            const double place = static_cast<double>(at) / span;
            const auto frame = frames.frame(clock.frame_at(static_cast<Sample>((std::floor(place) + 0.5) * span)));
            for (int y = 0; y < count(column); ++y)
              column[y] = fraction(place) < 0.015 ? Rgb() : frame->at({fraction(place), (y + 0.5) / count(column)});
          }};
}

int index_in(std::string_view text, int size) {
  const double index = parse_number(text).value_or(-1);
  if (index < 0 || index >= size) throw UsageError("there is no such lane");
  return static_cast<int>(index);
}

}  // namespace

Layer& Lanes::layer(int index) {
  const std::lock_guard lock(mutex_);
  if (!layers_[index]) {
    layers_[index] = take_.with_production([&](Production& production) {
      return std::make_unique<Layer>(production.ensemble().build_layer(take_.lane_names()[index]));
    });
  }
  return *layers_[index];
}

Drawing Lanes::layer_drawing(int index, Watch& watch) {
  const Ensemble& ensemble =
      take_.with_production([](Production& production) { return std::ref(production.ensemble()); });
  if (layer(index).instrument->sheet()) return Drawing::of(layer(index), ensemble, watch);
  // One without a sheet has to be played, which uses it up.
  const std::lock_guard lock(drawing_mutex_);
  if (drawings_.contains(index)) return drawings_[index];
  Layer played = take_.with_production(
      [&](Production& production) { return production.ensemble().build_layer(take_.lane_names()[index]); });
  return drawings_.emplace(index, Drawing::of(played, ensemble, watch)).first->second;
}

std::string Lanes::draw(const std::string& name, const Canvas& canvas, const std::shared_ptr<Watch>& watch) {
  constexpr Rgb kLayerColours[] = {{0.36F, 0.62F, 0.91F}, {0.62F, 0.52F, 0.93F}, {0.93F, 0.7F, 0.35F},
                                   {0.35F, 0.8F, 0.66F},  {0.92F, 0.48F, 0.45F}, {0.68F, 0.76F, 0.82F},
                                   {0.88F, 0.82F, 0.42F}, {0.88F, 0.5F, 0.72F}};
  constexpr std::string_view kImage = "image-";
  if (name == "spectrogram")
    return draw_png(Drawing::of(take_.finish(watch), take_.production().clock()), canvas, *watch,
                    glow({0.93F, 0.55F, 0.3F}, 2.2F));
  if (name == "frames" || name == "summary" || name.starts_with(kImage)) {
    return draw_png(take_.with_production([&](Production& production) {
      if (name == "frames") return thumbnails(production, canvas);
      if (name == "summary") return summary(production);
      const std::vector<std::string> images = production.ensemble().image_names();
      return Drawing::of(production.ensemble().image(images[index_in(name.substr(kImage.size()), count(images))]));
    }),
                    canvas, *watch);
  }
  const int index = index_in(name, count(take_.lane_names()));
  const Drawing drawing = layer_drawing(index, *watch);
  return draw_png(drawing, canvas, *watch,
                  glow(kLayerColours[index % count(kLayerColours)], drawing.is_spectrogram ? 2.2F : 0.6F));
}

std::map<int, std::vector<Instrument::Mark>> Lanes::marks(Sample at) {
  std::map<int, std::vector<Instrument::Mark>> all;
  for (int index = 0; index < count(take_.layer_names()); ++index) {
    if (const Instrument& instrument = *layer(index).instrument; instrument.has_marks())
      all[index] = instrument.marks(at);
  }
  return all;
}

}  // namespace sonoreel
