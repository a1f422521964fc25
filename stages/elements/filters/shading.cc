// Filters that shade the image freely: by another image, by its own brightest notes, or by a formula.
#include <numeric>

#include "stages/base/numbers.h"
#include "stages/base/pitch.h"
#include "stages/elements/filters/kinds.h"
#include "stages/elements/images/image.h"

namespace sonoreel {
namespace {

class ImageFilter : public Mask {
 public:
  ImageFilter(const Settings& settings, Patchbay& bay, const FilterInput& input)
      : Mask(input), image_(bay.image(settings, "image")), depth_(settings, "depth", bay) {}

 private:
  void apply(Sample at, std::span<float> lines) const override {
    std::vector<float> gains(lines.size());
    image_.intensities(at, gains);
    const auto depth = static_cast<float>(depth_.at(at));
    for (size_t i = 0; i < lines.size(); ++i) lines[i] *= mix(1.F, gains[i], depth);
  }

  const Image& image_;
  Control depth_;
};

class BrightestFilter : public Mask {
 public:
  BrightestFilter(const Settings& settings, Patchbay& bay, const FilterInput& input)
      : Mask(input),
        notes_(settings, "notes", bay),
        depth_(settings, "depth", bay),
        harmonics_(input.scale.harmonics) {}

 private:
  void apply(Sample at, std::span<float> lines) const override {
    const auto note = [&](size_t step) { return lines.subspan(step * harmonics_, harmonics_); };
    std::vector<std::pair<float, size_t>> ranking;
    ranking.reserve(lines.size() / harmonics_);
    for (size_t step = 0; step < lines.size() / harmonics_; ++step)
      ranking.emplace_back(-std::reduce(note(step).begin(), note(step).end()), step);
    std::ranges::sort(ranking);
    const double notes = notes_.at(at);
    const double depth = depth_.at(at);
    for (int place = 0; place < count(ranking); ++place) {
      for (float& line : note(ranking[place].second)) line *= static_cast<float>(mix(1.0, unit(notes - place), depth));
    }
  }

  Control notes_;
  Control depth_;
  size_t harmonics_;
};

class FormulaFilter : public Mask {
 public:
  FormulaFilter(const Settings& settings, Patchbay& bay, const FilterInput& input)
      : Mask(input),
        scale_(input.scale),
        formula_(settings, "formula", bay, {"value", "frequency", "note", "rank", "y"}) {
    for (int line = 0; line < scale_.lines(); ++line) notes_.push_back(hz_note(scale_.fundamental(line)));
  }

 private:
  void apply(Sample at, std::span<float> lines) const override {
    std::vector<double> arguments = formula_.arguments(at);
    for (int i = 0; i < count(lines); ++i) {
      std::ranges::copy(
          std::array<double, 5>{lines[i], scale_.hz[i], notes_[i], 1.0 * scale_.rank(i), (i + 0.5) / count(lines)},
          arguments.begin());
      const double value = formula_(arguments);
      lines[i] = static_cast<float>(std::isnan(value) ? 0 : unit(value));
    }
  }

  const Scale& scale_;
  SignalFormula formula_;
  std::vector<double> notes_;
};

}  // namespace

FilterKind image_filter_kind() {
  return {{"image",
           "Multiplies by another image, such as a painted mask.",
           {key::text("image", "an image name", "The mask.").required(), depth_key()}},
          construct<ImageFilter>};
}

FilterKind brightest_filter_kind() {
  return {{"brightest",
           "Passes only the brightest few notes of each column.",
           {key::control("notes", 4, {0, 4096}, "How many, each with its harmonics."), depth_key()}},
          construct<BrightestFilter>};
}

FilterKind formula_filter_kind() {
  return {{"formula",
           "Replaces each line's amplitude, kept within 0 to 1.",
           {key::text("formula", "a formula",
                      "Takes value, frequency, note (of the fundamental, 60 is middle C), rank, y and signals.")
                .required()}},
          construct<FormulaFilter>};
}

}  // namespace sonoreel
