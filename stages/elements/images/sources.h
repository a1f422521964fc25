#pragma once

#include "stages/elements/images/image.h"

namespace sonoreel {

ImageKind summary_image_kind();
ImageKind frames_image_kind();
ImageKind input_image_kind();
ImageKind file_image_kind();
ImageKind formula_image_kind();

Key columns_per_second_key(std::string help);

}  // namespace sonoreel
