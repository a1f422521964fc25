#include "pipeline/store/cache.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using Caching = Workshop;

TEST_F(Caching, KeepsWithinItsBoundByDroppingWhatWasUsedLeastLately) {
  const Cache cache("cache", 2500);
  const auto store = [&](const std::string& key, int bytes) {
    Spool spool = cache.new_spool();
    const std::string content(bytes, 'x');
    spool.write(0, std::span(content));
    cache.store(key, spool);
  };
  store("a", 1000);
  store("b", 1000);
  ok("touch -d '1 hour ago' cache/*");
  EXPECT_TRUE(cache.find("a"));
  store("c", 1000);
  store("too large", 3000);
  EXPECT_THAT((std::array{cache.find("a").has_value(), cache.find("b").has_value(), cache.find("c").has_value()}),
              ElementsAre(true, false, true));
  EXPECT_EQ(cache.usage().entries, 2);
}

TEST_F(Caching, IsSharedByProcessesShownAndCleared) {
  flashes("f.mp4");
  ok("for i in 1 2 3 4; do sonoreel score f.mp4 -o $i.wav & done; wait; sonoreel score f.mp4 -o 5.wav");
  for (const char* name : {"2.wav", "3.wav", "4.wav", "5.wav"}) EXPECT_TRUE(read(name) == read("1.wav"));
  EXPECT_THAT(ok("sonoreel cache"), HasSubstr("2 entries"));
  EXPECT_THAT(ok("sonoreel cache clear && sonoreel score f.mp4 --no-cache && sonoreel cache"), HasSubstr("0 entries"));
  EXPECT_THAT(ok("XDG_CACHE_HOME=/dev/null/none sonoreel score f.mp4 -o 6.wav"), HasSubstr("Wrote"));
}

}  // namespace
}  // namespace sonoreel::test
