#include "stages/elements/filters/filter.h"

#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/elements/filters/kinds.h"
#include "stages/elements/images/image.h"

namespace sonoreel {
namespace {

class ImagePlate : public Plate {
 public:
  explicit ImagePlate(const Image& image) : image_(image) {}
  void read(Sample at, std::span<float> lines) const override { image_.intensities(at, lines); }

 private:
  const Image& image_;
};

}  // namespace

const std::vector<FilterKind>& filter_kinds() {
  static const std::vector<FilterKind> kinds = {
      harmonic_filter_kind(), chord_filter_kind(), mode_filter_kind(),      notes_filter_kind(),   pulse_filter_kind(),
      stretch_filter_kind(),  image_filter_kind(), brightest_filter_kind(), formula_filter_kind(),
  };
  return kinds;
}

Key FilteredImage::filters_key() {
  return key::free("filters", "a list of filters", "Laid over the image in this order.");
}

FilteredImage::FilteredImage(const Image& image, const Scale& scale, const ColumnGrid& grid, const Settings& owner,
                             Patchbay& bay) {
  plates_.push_back(std::make_unique<ImagePlate>(image));
  const Value& filters = owner.value("filters");
  if (owner.has("filters") && !filters.is_list()) owner.fail("filters", "takes a list, like [{ type = \"harmonic\" }]");
  if (count(filters.items) > limits::kFilters)
    owner.fail("filters", fmt::format("has more than the limit of {} filters", limits::kFilters));
  int64_t reads = 1;
  for (const Value& filter : filters.items) {
    const std::string path = fmt::format("{}.filters.{}", owner.path(), plates_.size() - 1);
    const auto [kind, settings] = settings_by_kind(filter, filter_kinds(), "type", {}, path, owner.duration());
    // A painted time pattern reads what lies under it once for each band.
    if (settings.has("bands")) reads *= settings.integer("bands");
    if (reads > limits::kReadsPerValue)
      settings.fail("bands", fmt::format("multiply to more than the limit of {}", limits::kReadsPerValue));
    plates_.push_back(kind->make(settings, bay, {*plates_.back(), scale, grid.start(1)}));
  }
  if (owner.has("strokes")) plates_.push_back(make_strokes(owner, bay, {*plates_.back(), scale, grid.start(1)}));
}

}  // namespace sonoreel
