#include <set>

#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

TEST_F(Directing, NoNoteIsDrawnInsideASilence) {
  const auto ink = [&](int layer) {
    get(fmt::format("lane/{}/{}?from=11.1&to=13.9&width=40&height=20", latest, layer), "-o ../lane.png");
    const std::string levels = ok("ffmpeg -v error -i ../lane.png -f rawvideo -pix_fmt gray -");
    return std::set(levels.begin(), levels.end()).size() - 1;
  };
  edit(R"(["style"])", R"("classic")");
  for (const int layer : {0, 1}) EXPECT_GT(ink(layer), 0) << layer;
  edit(R"(["cue","+"])", R"({"at":11,"until":14,"silence":true,"revise":true})");
  for (int layer = 0; layer < 8; ++layer) EXPECT_EQ(ink(layer), 0) << layer;
}

}  // namespace
}  // namespace sonoreel::test
