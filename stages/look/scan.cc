#include "stages/look/scan.h"

#include <fmt/format.h>

#include "stages/base/numbers.h"
#include "stages/look/develop.h"

namespace sonoreel {
namespace {

// Upright pixels from `left` and `top`, up to but not including `right` and `bottom`.
struct Patch {
  int left;
  int right;
  int top;
  int bottom;
};

template <class Value>
void read_patches(const Picture& picture, const Picture::Plane& plane, std::span<const Patch> patches,
                  std::vector<float>& out) {
  const int width = picture.transpose ? plane.height : plane.width;
  const int height = picture.transpose ? plane.width : plane.height;
  const auto halvings = [](int full, int own) { return (own < full ? 1 : 0) + (own < full / 2 ? 1 : 0); };
  const int shift_x = halvings(picture.upright_width(), width);
  const int shift_y = halvings(picture.upright_height(), height);
  const ptrdiff_t line = plane.stride / static_cast<ptrdiff_t>(sizeof(Value));
  ptrdiff_t across = picture.transpose ? line : plane.step;
  ptrdiff_t down = picture.transpose ? plane.step : line;
  const Value* corner = reinterpret_cast<const Value*>(plane.data) + (picture.flip_x ? (width - 1) * across : 0) +
                        (picture.flip_y ? (height - 1) * down : 0);
  across = picture.flip_x ? -across : across;
  down = picture.flip_y ? -down : down;

  out.resize(patches.size());
  for (size_t i = 0; i < patches.size(); ++i) {
    const auto [left, right, top, bottom] = patches[i];
    if (right - left == 1 && bottom - top == 1) {
      out[i] = corner[(top >> shift_y) * down + (left >> shift_x) * across];
      continue;
    }
    int64_t sum = 0;
    for (int y = top; y < bottom; ++y) {
      for (int x = left; x < right; ++x) sum += corner[(y >> shift_y) * down + (x >> shift_x) * across];
    }
    out[i] = static_cast<float>(sum) / static_cast<float>((right - left) * (bottom - top));
  }
}

}  // namespace

Sample ScanPlan::shown_at(int64_t column) const { return grid.start(column - column % std::max(columns_per_frame, 1)); }

int64_t ScanPlan::columns_before(Sample sample) const {
  const int group = std::max(columns_per_frame, 1);
  return (grid.columns_before(sample) + group - 1) / group * group;
}

void ScanPlan::scan(const Picture& picture, int64_t column, std::span<Rgb> out) const {
  const int width = picture.upright_width();
  const int height = picture.upright_height();
  const double t = static_cast<double>(column) * grid.samples_per_column() / sample_rate;
  const double rate_step = out.size() > 1 ? (top_rate - bottom_rate) / (count(out) - 1) : 0;
  const double row_height = 1.0 * height / count(out);
  const int64_t slice = columns_per_frame > 0 ? column % columns_per_frame : 0;

  thread_local std::vector<Patch> patches;
  patches.resize(out.size());
  for (int row = 0; row < count(out); ++row) {
    Patch& patch = patches[row];
    if (columns_per_frame > 0) {
      patch.left = static_cast<int>(slice * width / columns_per_frame);
      patch.right = std::max(patch.left + 1, static_cast<int>((slice + 1) * width / columns_per_frame));
    } else {
      const double turns = t * (bottom_rate + rate_step * row) + 1e-9;
      const double part = turns - static_cast<double>(static_cast<int64_t>(turns));
      patch.left = std::min(static_cast<int>((part < 0 ? part + 1 : part) * width), width - 1);
      patch.right = patch.left + 1;
    }
    // The pixels whose centres lie in the row; or if none does, the one under the row's own centre.
    const double above = (count(out) - 1 - row) * row_height;
    patch.top = static_cast<int>(above + std::min(row_height, 1.0) / 2);
    patch.bottom = row_height > 1 ? nearest(above + row_height) : patch.top + 1;
    // Both fields together, as a player blends them, or movement would comb from row to row.
    if (picture.interlaced && patch.bottom - patch.top == 1) {
      patch.top &= ~1;
      patch.bottom = std::min(patch.top + 2, height);
    }
  }

  thread_local Components components;
  for (int c = 0; c < 4; ++c) {
    if (picture.planes[c].data == nullptr) continue;
    (picture.wide ? read_patches<uint16_t> : read_patches<uint8_t>)(picture, picture.planes[c], patches, components[c]);
  }
  develop(picture, components, out);
}

std::string ScanPlan::signature() const {
  return fmt::format("{} {} {} {} {} {}", sample_rate, grid.samples_per_column(), rows, bottom_rate, top_rate,
                     columns_per_frame);
}

void Strip::write(Spool& spool, const ScanPlan& plan, const Picture& picture, Sample start, Sample end) {
  constexpr int64_t kBatch = 64;
  const int64_t bytes_per_column = int64_t{3} * plan.rows;
  const int64_t last = plan.columns_before(end);
  std::vector<Rgb> colours(plan.rows);
  std::vector<uint8_t> bytes;
  for (int64_t first = plan.columns_before(start); first < last; first += kBatch) {
    const int64_t columns = std::min(kBatch, last - first);
    bytes.resize(columns * bytes_per_column);
    for (int64_t i = 0; i < columns; ++i) {
      plan.scan(picture, first + i, colours);
      to_bytes(colours, &bytes[i * bytes_per_column]);
    }
    spool.write(first * bytes_per_column, std::span(bytes));
  }
}

void Strip::read(int64_t column, std::span<Rgb> out) const {
  thread_local std::vector<uint8_t> bytes;
  bytes.resize(size_t{3} * rows_);
  spool_->read(column * 3 * rows_, std::span(bytes));
  from_bytes(bytes.data(), out);
}

}  // namespace sonoreel
