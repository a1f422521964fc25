// Lesbros's virtual images (2.3.2), and arithmetic between images.
#include "stages/base/numbers.h"
#include "stages/elements/images/sources.h"

namespace sonoreel {
namespace {

class FormulaSource : public ImageSource {
 public:
  FormulaSource(const Settings& settings, Patchbay& bay) : clock_(bay.clock()) {
    const bool coloured = settings.has("red") || settings.has("green") || settings.has("blue");
    if (coloured == settings.has("formula")) settings.fail("formula", "give either this, or red, green and blue");
    const auto keys = coloured ? std::vector<std::string>{"red", "green", "blue"} : std::vector<std::string>{"formula"};

    std::vector<std::string> locals = {"x", "y", "r", "theta", "row", "rows"};
    const auto images = bay.image_names();
    for (const std::string& key : keys) {
      for (const std::string& name : settings.parsed(key, [&] { return Formula::variables_in(settings.text(key)); })) {
        if (std::ranges::count(images, name) == 0 || std::ranges::count(locals, name) > 0) continue;
        locals.push_back(name);
        operands_.push_back(&bay.image(name, settings, key));
      }
    }
    for (const std::string& key : keys) channels_.emplace_back(settings, key, bay, locals);

    if (settings.has("columns_per_second"))
      grid_ = ColumnGrid::per_second(settings.number("columns_per_second"), clock_.rate());
    for (const Image* operand : operands_) {
      rows_ = std::max(rows_, operand->rows());
      const auto other = operand->grid();
      const bool finer = other && (!grid_ || other->samples_per_column() < grid_->samples_per_column());
      if (finer && !settings.has("columns_per_second")) grid_ = other;
    }
  }

  std::optional<ColumnGrid> grid() const override { return grid_; }
  int rows() const override { return rows_; }

  void read(Sample at, std::span<Rgb> out) const override {
    std::vector<std::vector<float>> columns(operands_.size(), std::vector<float>(out.size()));
    for (size_t i = 0; i < operands_.size(); ++i) operands_[i]->intensities(at, columns[i]);
    const double x = Ratio{at, clock_.length()}.value();
    for (size_t c = 0; c < channels_.size(); ++c) {
      std::vector<double> arguments = channels_[c].arguments(at);
      for (int row = 0; row < count(out); ++row) {
        const double y = (row + 0.5) / count(out);
        const double place[] = {x,
                                y,
                                2 * std::sqrt(square(x - 0.5) + square(y - 0.5)),
                                std::atan2(y - 0.5, x - 0.5),
                                1.0 * row,
                                1.0 * count(out)};
        std::ranges::copy(place, arguments.begin());
        for (size_t i = 0; i < columns.size(); ++i) arguments[std::size(place) + i] = columns[i][row];
        const double result = channels_[c](arguments);
        const auto value = static_cast<float>(std::isnan(result) ? 0 : unit(result));
        if (c == 0) out[row] = {value, value, value};
        if (c > 0) (c == 1 ? out[row].g : out[row].b) = value;
      }
    }
  }

 private:
  const Clock& clock_;
  std::vector<const Image*> operands_;
  std::vector<SignalFormula> channels_;
  std::optional<ColumnGrid> grid_;
  int rows_ = 0;
};

}  // namespace

ImageKind formula_image_kind() {
  return {{"formula",
           "An image computed where it is needed, with no size of its own.",
           {key::text("formula", "a formula",
                      "Grey, kept within 0 to 1. Takes x and y (0 to 1, from the bottom left), r and theta (about the "
                      "centre), row, rows, signals, and other images by name."),
            key::text("red", "a formula", "In place of formula: the red of a coloured image.").by_default("0"),
            key::text("green", "a formula", "Its green.").by_default("0"),
            key::text("blue", "a formula", "Its blue.").by_default("0"),
            columns_per_second_key("By default that of the images it uses, or of whatever plays it.").optional()}},
          construct<FormulaSource>};
}

}  // namespace sonoreel
