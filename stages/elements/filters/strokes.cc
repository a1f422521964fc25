// Lesbros composes with a brush. A stroke lights a step of the scale, with its harmonics.
#include <fmt/format.h>

#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/elements/filters/kinds.h"

namespace sonoreel {
namespace {

struct Stroke {
  struct Knot {
    Sample at;
    double step;  // of the scale, with its fraction
  };

  std::vector<Knot> knots;
  Span span;
  double reach;  // in steps, to either side
  float level;
};

Stroke read_stroke(const Settings& settings, const Clock& clock, int steps) {
  const std::vector<double> numbers = settings.numbers("points", {0, limits::kFilmSeconds});
  if (numbers.empty() || numbers.size() % 2 == 1)
    settings.fail("points", "takes pairs of a time and a height, like [0, 0.5, 2, 0.6]");
  Stroke stroke{{}, {INT64_MAX, 0}, settings.number("thickness") / 2, static_cast<float>(settings.number("level"))};
  for (size_t i = 0; i < numbers.size(); i += 2) {
    if (numbers[i + 1] > 1)
      settings.fail("points", fmt::format("has the height {}, but those run from 0 to 1", numbers[i + 1]));
    const Sample at = clock.samples(numbers[i]);
    stroke.knots.push_back({at, std::clamp(numbers[i + 1] * steps - 0.5, 0.0, steps - 1.0)});
    stroke.span = {std::min(stroke.span.start, at), std::max(stroke.span.end, at + 1)};
  }
  return stroke;
}

class Strokes : public Mask {
 public:
  Strokes(const Settings& owner, Patchbay& bay, const FilterInput& input)
      : Mask(input), harmonics_(input.scale.harmonics), column_(input.column) {
    for (const Settings& stroke : owner.tables("strokes"))
      strokes_.push_back(read_stroke(stroke, bay.clock(), input.scale.lines() / harmonics_));
    for (int rank = 1; rank <= harmonics_; ++rank) falls_.push_back(static_cast<float>(std::pow(rank, -kRolloff)));
  }

 private:
  static constexpr double kRolloff = 1.5;

  void apply(Sample at, std::span<float> lines) const override {
    const Span column{at, at + std::max<Sample>(column_, 1)};
    for (const Stroke& stroke : strokes_) {
      if (stroke.span.within(column).is_empty()) continue;
      for (size_t i = 0; i < stroke.knots.size(); ++i) {
        auto [from, to] = std::minmax(stroke.knots[i], stroke.knots[i > 0 ? i - 1 : 0],
                                      [](const auto& a, const auto& b) { return a.at < b.at; });
        if (from.at >= column.end || to.at < column.start) continue;
        const auto step_at = [&, from = from, to = to](Sample sample, double otherwise) {
          return to.at > from.at ? mix(from.step, to.step, unit(Ratio{sample - from.at, to.at - from.at}.value()))
                                 : otherwise;
        };
        paint(stroke, std::minmax({step_at(column.start, from.step), step_at(column.end, to.step)}), lines);
      }
    }
  }

  void paint(const Stroke& stroke, std::pair<double, double> steps, std::span<float> lines) const {
    const int last = std::min(static_cast<int>(std::floor(steps.second + stroke.reach)), count(lines) / harmonics_ - 1);
    for (int step = std::max(static_cast<int>(std::floor(steps.first - stroke.reach)) + 1, 0); step <= last; ++step) {
      for (int rank = 0; rank < harmonics_; ++rank) lines[step * harmonics_ + rank] = stroke.level * falls_[rank];
    }
  }

  int harmonics_;
  Sample column_;
  std::vector<Stroke> strokes_;
  std::vector<float> falls_;
};

}  // namespace

Key FilteredImage::strokes_key() {
  return key::tables(
      "strokes",
      {key::free("points", "a list of numbers", "A time in seconds and a height from 0 to 1, for each point in turn.")
           .required(),
       key::number("thickness", 1, {1, limits::kLines, "steps"}, "How many of the scale's steps it covers."),
       key::number("level", 1, {0, 1}, "What it paints; 0 erases.")},
      "A brush's strokes, painted in this order over the filtered image.");
}

std::unique_ptr<Plate> make_strokes(const Settings& owner, Patchbay& bay, const FilterInput& input) {
  return std::make_unique<Strokes>(owner, bay, input);
}

}  // namespace sonoreel
