// Values for each frame, and signals made of them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "stages/base/signal.h"
#include "stages/look/reading.h"

namespace sonoreel {

// For each frame, how much of the picture's `field` (motion or change) there is in a twenty-fourth of a second.
// A cut takes the value of the frames beside it, since it is no movement.
std::vector<float> per_frame_rate(const Reading& reading, const std::function<float(const FrameMeasure&)>& field);

// Each frame's value becomes a mean over time, under a window that falls away by 1/e in `seconds` either side.
std::vector<float> smoothed(const std::vector<float>& values, const Clock& clock, double seconds);

// Holds each frame's value for as long as the frame is shown.
Signal stepped(std::vector<float> values, const Clock& clock);
// Runs straight from frame to frame.
Signal sloped(std::vector<float> values, const Clock& clock);

// Where the action is, resting there while nothing moves. Smoothed over `seconds`.
Signal place_of_motion(const Reading& reading, float FrameMeasure::*axis, double seconds);

// For each frame, from 0 to 1: how much moves before the camera; how fast the camera moves; and how unsteadily.
std::vector<float> subject_by_frame(const Reading& reading);
std::vector<float> camera_by_frame(const Reading& reading);
std::vector<float> shake_by_frame(const Reading& reading);

}  // namespace sonoreel
