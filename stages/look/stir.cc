#include "stages/look/stir.h"

#include <numeric>

#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/base/wide.h"
#include "stages/look/head_start.h"

namespace sonoreel {
namespace {

constexpr int kWidth = View::kWidth;
constexpr int kHeight = View::kHeight;
constexpr int kCell = View::kCell;
using Field = std::array<float, View::kPixels>;
using Cells = Stir::Cells;

template <class Values>
Cells cell_means(const Values& values) {
  Cells means{};
  for (int row = 0; row < View::kRows; ++row) {
    std::array<float, kWidth> columns{};
    for (int y = row * kCell; y < (row + 1) * kCell; ++y) {
      for (int x = 0; x < kWidth; ++x) columns[x] += values[y * kWidth + x];
    }
    for (int x = 0; x < kWidth; ++x) means[row * View::kColumns + x / kCell] += columns[x] / (kCell * kCell);
  }
  return means;
}

float quantile(Cells values, double share) {
  auto* wanted = values.begin() + static_cast<int>(share * View::kCells);
  std::ranges::nth_element(values, wanted);
  return *wanted;
}

// The largest difference of the three colours, once `before` has been given the new exposure.
SONOREEL_WIDE Field differences(const View& before, const View& after) {
  constexpr float kPedestal = 8;
  Field largest{};
  for (int colour = 0; colour < 3; ++colour) {
    const View::Plane& then = before.colours[colour];
    const View::Plane& now = after.colours[colour];
    Cells gains = cell_means(now);
    std::ranges::transform(gains, cell_means(then), gains.begin(),
                           [](float a, float b) { return (a + kPedestal) / (b + kPedestal); });
    const float gain = quantile(gains, 0.5);
    for (int i = 0; i < View::kPixels; ++i) {
      largest[i] = std::max(largest[i], std::abs(static_cast<float>(now[i]) + kPedestal -
                                                 gain * (static_cast<float>(then[i]) + kPedestal)));
    }
  }
  return largest;
}

// Whether a frame is all but the same as the one before, though the picture moves on just before it and just after.
bool is_held(const std::vector<FrameMeasure>& measures, const Clock& clock, int frame) {
  const auto moved = [&](int step) {
    for (int i = frame + step; i > 0 && i < clock.frames(); i += step) {
      if (measures[i].change > 25 * measures[frame].change + 2e-5F) return i;
      if (std::abs(i - frame) > 8) break;
    }
    return -1;
  };
  const int last = moved(-1);
  const int next = moved(1);
  return last > 0 && next > 0 && clock.seconds(clock.start(next) - clock.start(last)) < 0.14;
}

std::vector<int> new_pictures(const std::vector<FrameMeasure>& measures, const Clock& clock) {
  std::vector<int> frames = {0};
  for (int frame = 1; frame < clock.frames(); ++frame) {
    const bool due = clock.seconds(clock.start(frame) - clock.start(frames.back())) > Stirs::kShortestStep;
    if (due && !is_held(measures, clock, frame)) frames.push_back(frame);
  }
  return frames;
}

}  // namespace

float Stir::total() const { return std::reduce(moved.begin(), moved.end()) / View::kCells; }

SONOREEL_WIDE Stir find_stir(const View& before, const View& after, const Drift& guess) {
  Stir stir{.camera = find_camera_move(before, after, guess)};
  const View carried = stir.camera.carry(before);
  const Field difference = differences(carried, after);
  const float grain = 2 + 2 * quantile(cell_means(difference), 0.2);
  // No one move fits a whole scene, so a moving camera leaves some difference at every edge.
  const float speed = std::hypot(stir.camera.right[0], stir.camera.down[0]) + 30 * std::abs(stir.camera.right[1]);
  const float slack = 0.08F + std::min(0.3F * speed, 1.5F);
  // Nor can what has just come into the frame be compared.
  const int margin_x =
      std::min(1 + static_cast<int>(std::ceil(std::abs(stir.camera.right[0]) + 48 * std::abs(stir.camera.right[1]))),
               kWidth / 2);
  const int margin_y = std::min(
      1 + static_cast<int>(std::ceil(std::abs(stir.camera.down[0]) + 27 * std::abs(stir.camera.down[2]))), kHeight / 2);

  const View::Plane& then = carried.luma;
  const View::Plane& now = after.luma;
  Field moved{};
  Field rightwards{};
  Field downwards{};
  for (int y = margin_y; y < kHeight - margin_y; ++y) {
    for (int i = y * kWidth + margin_x; i < (y + 1) * kWidth - margin_x; ++i) {
      const auto dx = 0.25F * static_cast<float>(now[i + 1] - now[i - 1] + then[i + 1] - then[i - 1]);
      const auto dy =
          0.25F * static_cast<float>(now[i + kWidth] - now[i - kWidth] + then[i + kWidth] - then[i - kWidth]);
      const float slope = std::abs(dx) + std::abs(dy);
      moved[i] = std::max(difference[i] - grain - slack * slope, 0.F) / 255;
      // An edge that brightens is moving towards its dark side.
      const float along = (now[i] > then[i] ? -moved[i] : moved[i]) / (slope + 1);
      rightwards[i] = along * dx;
      downwards[i] = along * dy;
    }
  }
  stir.moved = cell_means(moved);
  stir.right = cell_means(rightwards);
  stir.down = cell_means(downwards);

  return stir;
}

Stirs::Stirs(const FrameStore& store, std::vector<FrameMeasure>& measures, const Clock& clock, const HeadStart& early,
             const Watch& watch)
    : frames_(new_pictures(measures, clock)) {
  constexpr int kRun = 64;
  parallel((steps() + kRun - 2) / kRun, [&](int run) {
    watch.stop_if_cancelled();
    std::optional<std::pair<int, View>> last;
    const auto view_of = [&](int step) {
      if (!last || last->first != step) last.emplace(step, store.read(frames_[step]));
      return last->second;
    };
    std::vector<Stir> stirs;
    for (int step = run * kRun + 1; step < std::min(steps(), (run + 1) * kRun + 1); ++step) {
      const std::span since(&measures[frames_[step - 1] + 1], frames_[step] - frames_[step - 1]);
      Drift guess;
      for (const FrameMeasure& m : since) guess.x += m.drift.x, guess.y += m.drift.y, guess.zoom += m.drift.zoom;
      const bool same = std::ranges::all_of(since, [](const FrameMeasure& m) { return m.step == 0; });
      Stir& stir = stirs.emplace_back();
      if (const auto known = since.size() == 1 ? early.stir(frames_[step]) : std::nullopt) {
        stir = *known;
      } else if (!same) {
        const View before = view_of(step - 1);
        stir = find_stir(before, view_of(step), guess);
      }
      stir.frame = frames_[step];
      const auto [x, y] = stir.camera.at(View::kWidth / 2.F, View::kHeight / 2.F);
      const float share = 1 / static_cast<float>(since.size());
      for (FrameMeasure& m : since) {
        m.subject = share * stir.total();
        m.camera = {share * x / kWidth, -share * y / kHeight, share * (stir.camera.right[1] + stir.camera.down[2]) / 2};
      }
    }
    spool_.write(run * kRun + 1, std::span(stirs));
  });
}

Stir Stirs::at(int step) const {
  Stir stir;
  if (step > 0 && step < steps()) spool_.read(step, std::span(&stir, 1));
  return stir;
}

int Stirs::step_of(int frame) const {
  return static_cast<int>(std::ranges::upper_bound(frames_, frame) - frames_.begin()) - 1;
}

}  // namespace sonoreel
