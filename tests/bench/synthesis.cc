// The paper's size on one core: 2,336 lines, 7,272 columns, 145.44 s of stereo, every amplitude changing in every
// column. The columns come from memory, and go through the sonograph's own limits, panning and bank.
#include <benchmark/benchmark.h>

#include "stages/base/flow.h"
#include "stages/dsp/kernels.h"
#include "stages/elements/instruments/column_player.h"
#include "stages/elements/instruments/line_bank.h"

namespace sonoreel {
namespace {

constexpr int kRate = 48000;
constexpr int kLines = 2336;
constexpr Sample kLength = Sample{7272} * 960;

enum class Motion { kSteady, kDistinct, kGlide, kFm };

void play(Motion motion) {
  Random random(1);
  std::vector<float> noise(kLines + 1009);
  for (float& value : noise) value = static_cast<float>(random.between(0.01, 1));
  std::vector<double> speeds;
  std::array<std::vector<float>, 2> gains;
  LineBank::Setup setup{.longest_gap = 960};
  for (int i = 0; i < kLines; ++i) {
    const int semitone = i / 32;
    const double hz = std::ldexp(6.875 * std::exp2(semitone % 12 / 12.0), semitone / 12) * (1 + i % 32);
    // The paper's lines often coincide, and are then merged. A hair's detuning prevents that.
    speeds.push_back(hz * (motion == Motion::kDistinct ? 1 + 1e-6 * i : 1) / kRate);
    setup.phases.push_back(to_phase(hz));
    for (int c = 0; c < 2; ++c) gains[c].push_back(pan_gains(noise[i] - 0.5F)[c]);
  }
  if (motion != Motion::kGlide) setup.steady_speeds = speeds;
  if (motion == Motion::kFm) setup.modulator = {{}};

  ColumnPlayer player(ColumnGrid(960, 1), kLines);
  player.follow([&](Sample at, std::span<float> lines) { std::copy_n(&noise[at / 960 % 1009], kLines, lines.begin()); },
                {Control(1), Control(1)}, true);
  LineBank bank(setup, [&](Moment& moment) {
    moment.at = player.advance();
    const std::span<const float> amplitudes = player.values(0);
    std::ranges::transform(amplitudes, gains[0], moment.left.begin(), std::multiplies());
    std::ranges::transform(amplitudes, gains[1], moment.right.begin(), std::multiplies());
    const double rise = 1 + 0.5 * Ratio{moment.at, kLength}.value();
    for (int i = 0; i < kLines && motion == Motion::kGlide; ++i) moment.speed[i] = speeds[i] * rise;
    for (int i = 0; i < kLines && motion == Motion::kFm; ++i) {
      moment.modulator_speed[i] = speeds[i] / 8;
      moment.index[i] = 2 * amplitudes[i];
    }
    return true;
  });
  Block block;
  for (int64_t index = 0; block.cover(index, 1 << 14, kLength); ++index) {
    bank.render(block);
    benchmark::DoNotOptimize(block.left());
  }
}

void register_all() {
  const std::pair<const char*, Motion> motions[] = {
      {"steady", Motion::kSteady}, {"distinct", Motion::kDistinct}, {"glide", Motion::kGlide}, {"fm", Motion::kFm}};
  for (const std::string& target : vector_targets()) {
    for (const auto& [name, motion] : motions) {
      const auto run = [target, kind = motion](benchmark::State& state) {
        use_vector_target(target);
        while (state.KeepRunning()) with_threads(1, [kind] { play(kind); });
      };
      benchmark::RegisterBenchmark((std::string(name) + "/" + target).c_str(), run)
          ->Unit(benchmark::kMillisecond)
          ->UseRealTime();
    }
  }
}

}  // namespace
}  // namespace sonoreel

int main(int argc, char** argv) {
  sonoreel::register_all();
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
