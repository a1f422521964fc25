#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

// Small loops that are worth the widest vector unit the processor has.
namespace sonoreel {

// Sets sums[x] to the weighted sum of column x over as many rows, `stride` bytes apart, as there are weights.
void sum_rows(const uint8_t* first, ptrdiff_t stride, std::span<const float> weights, std::span<float> sums);
void sum_rows(const uint16_t* first, ptrdiff_t stride, std::span<const float> weights, std::span<float> sums);

// True peaks, as ITU-R BS.1770 estimates them but eight times oversampled: raises peaks[i] to the largest magnitude
// of the waveform over the kPeakCell samples from samples[i * kPeakCell]. Reads kPeakMargin samples on either side.
// A cell whose samples are too small to reach `floor` gets only its sample peak.
constexpr int kPeakCell = 16;
constexpr int kPeakMargin = 16;
void raise_to_true_peaks(const float* samples, float floor, std::span<float> peaks);

// The vector units that this processor has and the build supports, best first.
std::vector<std::string> vector_targets();
// Restricts all vector code to one of those; an empty name lifts that. For tests and benchmarks.
void use_vector_target(const std::string& name);

}  // namespace sonoreel
