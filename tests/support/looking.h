#pragma once

#include "pipeline/graphs/picture_graph.h"
#include "stages/look/develop.h"
#include "stages/media/frame_reader.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

class Looking : public Workshop {
 protected:
  static Reading look(const std::string& input) {
    Watch watch;
    return read_film(Input(input), {}, kRate, Cache::none(), watch);
  }
  static Reading look(int frames, const Painter& painter) {
    ok("rm -rf film");
    paint_frames("film", frames, painter);
    return look("film");
  }
  // Like "cut 30, dissolve 52".
  static std::string transitions(const Reading& reading) {
    std::string text;
    for (const Transition& t : reading.transitions)
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", t.effect_name(), t.frame);
    return text;
  }
  static Rgb edit(int frame, double x, double y) {
    return scenery(frame < 20 ? 1 : frame < 23 ? 2 : frame < 50 ? 3 : 4, x + 0.004 * frame, y);
  }

  // A red ball before a scene.
  static Rgb ball(double at_x, double at_y, double x, double y, double pan = 0) {
    return std::hypot((x - at_x) * 16 / 9, y - at_y) < 0.09 ? Rgb{0.95F, 0.2F, 0.1F} : scenery(1, x + pan, y);
  }
  // It lands on the given frames, at x = 0.75.
  static Painter bouncing(const std::vector<double>& landings) {
    return [=](int frame, double x, double y) {
      const auto next = std::ranges::upper_bound(landings, frame);
      const double share = (frame - next[-1]) / (*next - next[-1]);
      return ball(0.75, 0.12 + 3 * share * (1 - share), x, y);
    };
  }

  // The first frame as it is shown, in four quarters.
  static std::vector<Rgb> quarters(const std::string& file) {
    const Watch watch;
    Frame frame;
    FrameReader::open(Film::open(file), {}, watch)->read(frame);
    return develop_at_size(frame.picture(), 2, 2);
  }
  static void expect_quarters(const std::string& file, const std::vector<Rgb>& wanted, double tolerance) {
    const std::vector<Rgb> seen = quarters(file);
    for (int i = 0; i < 4; ++i) {
      const Rgb miss = seen[i] - wanted[i];
      EXPECT_LT(std::max({std::abs(miss.r), std::abs(miss.g), std::abs(miss.b)}), tolerance)
          << file << " quarter " << i;
    }
  }
  static std::vector<Rgb> paint_card() {
    std::vector<Rgb> card = {{0.7F, 0.2F, 0.1F}, {0.2F, 0.6F, 0.2F}, {0.1F, 0.2F, 0.7F}, {0.1F, 0.1F, 0.1F}};
    paint("card.ppm", 192, 128, [&](int, double x, double y) { return card[(y < 0.5 ? 2 : 0) + (x < 0.5 ? 0 : 1)]; });
    return card;
  }
};

}  // namespace sonoreel::test
