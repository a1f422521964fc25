
#include "pipeline/score/auto_style.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(AutoStyle, EachKindOfFilmGetsItsStyle) {
  const std::pair<const char*, Character> films[] = {
      {"mallets", {.subject = 0.3, .flat = 0.6, .light = 0.5}},
      {"drone", {.light = 0.5}},
      {"electronic", {.subject = 0.4, .pulse = 0.9, .light = 0.5}},
      {"trailer", {.pace = 25, .camera = 0.5, .subject = 0.3, .light = 0.25}},
      {"strings", {.camera = 0.5, .subject = 0.05, .light = 0.45}},
      {"guitar", {.camera = 0.4, .shake = 0.3, .subject = 0.2, .light = 0.5, .warmth = 0.6}},
      {"piano", {.subject = 0.1, .light = 0.4, .warmth = 0.5}},
      {"beat", {.pace = 20, .subject = 0.4, .light = 0.45, .warmth = 0.55}}};
  for (const auto& [style, film] : films) EXPECT_EQ(choose_style(film).style, style);
}

}  // namespace
}  // namespace sonoreel::test
