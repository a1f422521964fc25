#include "pipeline/graphs/picture_graph.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class PictureGraph : public Workshop {
 protected:
  bool decodes(const PictureNeeds& needs = {}) {
    struct : Watch {
      void progress(std::string_view /*stage*/, double /*done*/) override { decoded = true; }
      bool decoded = false;
    } watch;
    reading = read_film(Input("f.mp4"), needs, kRate, Cache("cache", 1 << 30), watch);
    return watch.decoded;
  }

  Reading reading;
};

TEST_F(PictureGraph, DecodesOnlyForANewFilmOrNewNeeds) {
  flashes("f.mp4");
  const PictureNeeds more{.scans = {{"i", {kRate, ColumnGrid(960, 1), 4}}}};
  EXPECT_TRUE(decodes());
  EXPECT_FALSE(decodes());
  EXPECT_TRUE(decodes(more));
  EXPECT_FALSE(decodes(more));
  EXPECT_EQ(reading.measures.size(), 75);
  // Rewritten in place, with its time put back.
  ok("cp -p f.mp4 old.mp4 && cat old.mp4 >f.mp4 && touch -r old.mp4 f.mp4");
  EXPECT_TRUE(decodes());
}

TEST_F(PictureGraph, ADamagedEntryIsRebuiltAndNeverMisread) {
  flashes("f.mp4");
  decodes();
  const auto names = list("cache");
  const std::function<std::string(std::string)> damages[] = {
      [](const std::string& bytes) { return bytes.substr(0, bytes.size() / 2); }, [](const std::string&) { return ""; },
      [](std::string bytes) { return ++bytes[bytes.size() / 2], bytes; },
      [&](const std::string& bytes) { return read("cache/" + names[bytes == read("cache/" + names[0]) ? 1 : 0]); }};
  for (const std::string& name : names) {
    for (const auto& damage : damages) {
      write("cache/" + name, damage(read("cache/" + name)));
      EXPECT_TRUE(decodes());
      EXPECT_FALSE(decodes());
    }
  }
}

}  // namespace
}  // namespace sonoreel::test
