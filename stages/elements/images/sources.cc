#include "stages/elements/images/sources.h"

#include "stages/base/limits.h"

namespace sonoreel {

const std::vector<ImageKind>& image_kinds() {
  static const std::vector<ImageKind> kinds = {summary_image_kind(), frames_image_kind(), input_image_kind(),
                                               file_image_kind(), formula_image_kind()};
  return kinds;
}

Key columns_per_second_key(std::string help) {
  return key::number("columns_per_second", 50, {0.001, limits::kColumnsPerSecond}, std::move(help));
}

}  // namespace sonoreel
