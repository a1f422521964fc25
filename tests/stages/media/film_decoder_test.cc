#include "stages/base/text.h"
#include "tests/support/boxes.h"
#include "tests/support/files.h"

namespace sonoreel::test {
namespace {

TEST_F(Files, AnAviThatIsPaddedWithEmptyPacketsKeepsItsEnd) {
  flashes("base.mp4", "-bf 2");
  ffmpeg("-i base.mp4 -c copy f.avi");
  ok("sonoreel score f.avi -o o.wav");
  EXPECT_EQ(sound_of("o.wav").size(), 3 * kRate);
}

TEST_F(Files, ARawStreamThatChangesSizeKeepsEveryFrame) {
  flashes("a.h264", "", "25", 1);
  flashes("b.h264", "-s 128x96", "25", 2);
  ok("cat a.h264 b.h264 >f.h264 && sonoreel score f.h264 -c ../follow.toml");
  EXPECT_EQ(shown("f.scored.mp4").hashes, shown("f.h264").hashes);
  EXPECT_THAT(shown("f.scored.mp4").flashes,
              ::testing::Pointwise(::testing::DoubleNear(1e-6), std::vector{0.52, 1.52, 2.52}));
  expect_in_sync("f.scored.mp4", {0.52, 1.52, 2.52});
}

TEST_F(Files, ADamagedStretchIsScoredThroughInSyncWithItsTime) {
  flashes("f.mp4", "-c:v libx264 -g 1", "25", 4);
  const std::string places = probe("f.mp4", "packet=pos");
  const auto offset = [&](int frame) { return std::stoul(std::string(words(places)[frame])); };
  std::string bytes = read("f.mp4");
  std::fill(&bytes[offset(45)], &bytes[offset(55)], '\xFF');
  write("f.mp4", bytes);
  const Outcome outcome = shell("sonoreel score f.mp4 -c ../follow.toml");
  EXPECT_THAT(outcome.err, ::testing::ContainsRegex("f.mp4: the picture is damaged from 0:01.[78].. to 0:02.[12]"));
  expect_in_sync("f.scored.mp4", {0.52, 1.52, 2.52, 3.52});
  EXPECT_EQ(shell("sonoreel score f.mp4 -c ../follow.toml --overwrite").err, outcome.err);
}

TEST_F(Files, AFileThatIsCutShortIsScoredAsFarAsItGoes) {
  for (const char* name : {"f.mp4", "f.mkv"}) {
    flashes(name, "-c:v libx264 -g 1 -movflags faststart", "25", 8);
    write(name, read(name).substr(0, std::stoul(std::string(words(probe(name, "packet=pos")).at(140)))));
    const Outcome outcome = shell(fmt::format("sonoreel score {}", name));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, HasSubstr("cut short at 0:05")) << name;
  }
}

TEST_F(Files, APictureThatACopyWouldDamageIsRefusedWithWhatWorks) {
  flashes("base.mp4", "-g 25 -sc_threshold 0 -bf 0", "25", 4);
  write("edited.mp4", with_edits(read("base.mp4"), 0, {1000, 0, 1 << 16, 1600, 60 * 512, 1 << 16}));
  // From the 51st frame on, a second description with another level.
  std::string joined = with_box(read("base.mp4"), 0, "mdia minf stbl stsd", [](const std::string& body) {
    std::string second = body.substr(8);
    ++second[second.find("avcC") + 7];
    return box_words({0, 2}) + body.substr(8) + second;
  });
  const int64_t middle = std::stol(std::string(words(probe("base.mp4", "packet=pos")).at(50)));
  joined = with_box(joined, 0, "mdia minf stbl stsc", [](const std::string&) {
    return box_words({0, 2, 1, 50, 1, 2, 50, 2});
  });
  write("joined.mp4", with_box(joined, 0, "mdia minf stbl stco", [&](const std::string& body) {
          return box_words({0, 2}) + body.substr(8, 4) + box_words({middle});
        }));

  for (const auto& [name, cause] :
       {std::pair{"edited.mp4", "hides frames in its middle"}, {"joined.mp4", "encoded differently"}}) {
    const Outcome outcome = shell(fmt::format("sonoreel score {} -o o.mp4", name));
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, ::testing::AllOf(HasSubstr(cause), HasSubstr("--reencode")));
    ok(fmt::format("sonoreel score {} -o new.mp4 --reencode --overwrite -c ../follow.toml", name));
    EXPECT_EQ(shown("new.mp4").times.size(), shown(name).times.size());
    expect_in_sync("new.mp4", shown(name).flashes);
  }

  write("slow.mp4", with_edits(read("base.mp4"), 0, {4000, 0, 1 << 15}));
  EXPECT_THAT(shell("sonoreel score slow.mp4").err, HasSubstr("changes its speed"));
}

}  // namespace
}  // namespace sonoreel::test
