#include <set>

#include "pipeline/store/json.h"
#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

class PageLanes : public Directing {
 protected:
  size_t ink(ptrdiff_t lane, double from = 11.1, double to = 13.9) const {
    get(fmt::format("lane/{}/{}?from={}&to={}&width=40&height=20", latest, lane, from, to), "-o ../lane.png");
    const std::string levels = ok("ffmpeg -v error -i ../lane.png -f rawvideo -pix_fmt gray -");
    return std::set(levels.begin(), levels.end()).size() - 1;
  }
};

TEST_F(PageLanes, NoNoteIsDrawnInsideASilence) {
  edit(R"(["style"])", R"("classic")");
  for (const int layer : {0, 1}) EXPECT_GT(ink(layer), 0) << layer;
  edit(R"(["cue","+"])", R"({"at":11,"until":14,"silence":true,"revise":true})");
  for (int layer = 0; layer < 8; ++layer) EXPECT_EQ(ink(layer), 0) << layer;
}

TEST_F(PageLanes, APiecesOwnStyleHasLanes) {
  edit(R"(["style"])", R"("classic")");
  edit(R"(["piece"])", R"([{"at":0,"until":6},{"at":10,"style":"piano"}])");
  const Json lanes = Json::parse(get("plan/3"))["lanes"];
  const auto lane = std::ranges::find(lanes, "piano-bass") - lanes.begin();
  EXPECT_EQ(ink(lane, 1, 5), 0);
  EXPECT_GT(ink(lane, 11, 16), 0);
}

}  // namespace
}  // namespace sonoreel::test
