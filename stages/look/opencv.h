// For source files only: OpenCV's headers are heavy.
#pragma once

#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include "stages/look/raster.h"

namespace sonoreel {

// OpenCV would start threads of its own beside the flow graph's.
inline const bool kOpenCvIsSerial = (cv::setNumThreads(0), true);  // NOLINT(bugprone-throwing-static-initialization)

// Shares the raster's bytes.
inline cv::Mat view(const Raster& raster) {
  return {raster.height, raster.width, CV_8UC3, const_cast<uint8_t*>(raster.bytes.data())};
}

}  // namespace sonoreel
