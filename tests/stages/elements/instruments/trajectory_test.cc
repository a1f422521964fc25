#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using Trajectory = Workshop;

TEST_F(Trajectory, EachSampleReadsTheFrameShownAtThatSample) {
  paint_frames("film", 5, [](int frame, double, double) { return grey(frame * 0.2); });
  const Block wave = play(
      "path.p = { type = 'orbit' }\nlayer.l = { type = 'trajectory', path = 'p', mode = 'waveform', remove_offset = "
      "false }",
      "film");
  for (int n = 0; n < wave.size(); ++n) {
    const int frame = n / 1920;
    ASSERT_NEAR(wave.channels[0][n], kCentre * (0.4 * frame - 1), 1e-5) << n;
  }
  const Block tone =
      play("path.p = { type = 'formula' }\nlayer.l = { type = 'trajectory', path = 'p', glide = 0 }", "film");
  EXPECT_EQ(rms(part(tone, 0, 0.04)), 0);
  EXPECT_GT(rms(Samples(tone.channels[0]).subspan(1920, 2)), 0);
}

TEST_F(Trajectory, AnOrbitOverARampIsASine) {
  paint("ramp.ppm", 256, 8, [](int, double x, double) { return grey(x); });
  const Block sound = play(
      "path.p = { type = 'orbit', rate = 220, radius = 0.25 }\nlayer.l = { type = 'trajectory', path = 'p', mode = "
      "'waveform' }",
      "ramp.ppm", 1);
  EXPECT_NEAR(amplitude_at(part(sound, 0.3, 1), 220), 0.5 * kCentre, 0.003);
  EXPECT_LT(rest_db(part(sound, 0.3, 1), {220}), -40);
}

TEST_F(Trajectory, ReadingsDrivePitchLevelPanAndFm) {
  paint("colour.ppm", 4, 4, [](int, double, double) { return Rgb{0.4F, 0.6F, 1}; });
  const Block sound = play(
      "path.p = { type = 'formula', x = 1 }\n[layer.l]\ntype = 'trajectory'\npath = 'p'\npitch_from = "
      "'red'\nlevel_from = 'green'\n"
      "low = 500\nhigh = 16000\nfm_index = '2 * p.blue'\nfm_ratio = 0.1",
      "colour.ppm", 1);
  EXPECT_LT(rms(sound.channels[0]), 1e-6);
  for (int k = 0; k < 4; ++k)
    EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1, 1), 2000 + 200 * k), 0.6 * std::cyl_bessel_j(k, 2), 1e-3);
}

TEST_F(Trajectory, BandLimitingKeepsTheHarmonicsAndFoldsNothingOver) {
  paint("stripes.ppm", 192, 108,
        [](int, double x, double) { return grey(std::floor(48 * x) - 2 * std::floor(24 * x)); });
  const char* orbit = "type = 'orbit', radius = 0.4";
  for (const auto& [path, hz, most] :
       {std::tuple{orbit, 442.0, -65}, {orbit, 1768.0, -60}, {"type = 'line'", 313.0, -55}}) {
    const auto wave = [path = path, hz = hz](bool limited) {
      return play(fmt::format("path.p = {{ {}, rate = {} }}\nlayer.l = {{ type = 'trajectory', path = 'p', mode = "
                              "'waveform', band_limit = {} }}",
                              path, hz, limited),
                  "stripes.ppm", 0.7);
    };
    EXPECT_GT(inharmonic_db(part(wave(false), 0.3, 0.7), hz), -20) << path;
    EXPECT_LT(inharmonic_db(part(wave(true), 0.3, 0.7), hz), most) << path << hz;
  }
  paint("ramp.ppm", 256, 8, [](int, double x, double) { return grey(x); });
  const Block sine = play(
      "path.p = { type = 'orbit', rate = 5000, radius = 0.25 }\nlayer.l = { type = 'trajectory', path = 'p', mode = "
      "'waveform', band_limit = true }",
      "ramp.ppm", 0.7);
  EXPECT_NEAR(amplitude_at(part(sine, 0.3, 0.7), 5000), 0.5 * kCentre, 0.01);
}

TEST_F(Trajectory, BandLimitingFadesFromFrameToFrame) {
  paint_frames("film", 6, [](int frame, double, double) { return grey(frame % 2); });
  const Block wave = play(
      "path.p = { type = 'orbit' }\nlayer.l = { type = 'trajectory', path = 'p', mode = 'waveform', band_limit = true, "
      "remove_offset = false }",
      "film");
  // A raised cosine over 8 ms.
  EXPECT_NEAR(largest_step(wave.channels[0]), kCentre * kPi / 384, 2e-4);
  EXPECT_NEAR(wave.channels[0][1920 + 960], kCentre, 1e-3);
}

}  // namespace
}  // namespace sonoreel::test
