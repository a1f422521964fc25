#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

TEST_F(Preview, ServesRangesOfTheFilm) {
  flashes("f.mp4");
  serve("f.mp4");
  await_state("\"take\":1");
  const std::string film = get("film/1");
  EXPECT_EQ(get("film/1", "-r 4-7"), "ftyp");
  EXPECT_EQ(get("film/1", "-r -9"), film.substr(film.size() - 9));
  EXPECT_TRUE(get("film/1", "-r 100-99999999") == film.substr(100));
  EXPECT_EQ(status("film/1", "-r 99999999-"), "416");
  EXPECT_EQ(status("film/1", "-r 0-1,5-6"), "416");
  EXPECT_EQ(status("film/1", "-r 9-3"), "416");
  EXPECT_EQ(status("film/7", "-r 5-"), "404");
}

}  // namespace
}  // namespace sonoreel::test
