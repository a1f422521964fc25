#include "tests/support/deliveries.h"

namespace sonoreel::test {
namespace {

TEST_F(Deliveries, TheEditorsCutsReplaceTheDetectedOnes) {
  const auto cuts = [](const std::string& options) {
    return ok(
        fmt::format("sonoreel score {} -q -o o.wav --overwrite --report r.json {} && tr -d ' \\n' <r.json | grep -o "
                    "'\"cuts\":[^]]*'",
                    source("samples/demo.mp4"), options));
  };
  EXPECT_EQ(cuts(""), "\"cuts\":[168,252,324,384,492\n");
  for (const char* list : {"samples/demo.edl", "samples/demo-cuts.txt"})
    EXPECT_EQ(cuts("--cuts " + source(list)), cuts(""));
  write("mine.txt",
        "\xEF\xBB\xBF"
        "5\r\n99\r\n");
  EXPECT_EQ(cuts("--cuts mine.txt"), "\"cuts\":[120\n");
  EXPECT_THAT(read("r.json"), HasSubstr("1 of its cuts lie outside the film"));
}

TEST_F(Deliveries, SavedCutsGiveTheSameScore) {
  film("f.mp4");
  ok("sonoreel score f.mp4 -o found.wav --save-cuts cuts.otio && sonoreel score f.mp4 -o listed.wav --cuts cuts.otio");
  EXPECT_THAT(read("cuts.otio"), HasSubstr("Shot 3"));
  EXPECT_TRUE(read("found.wav") == read("listed.wav"));
  EXPECT_THAT(shell("sonoreel score f.mp4 --save-cuts cuts.xml").err, HasSubstr(".edl, .otio, or .txt"));
  EXPECT_THAT(shell("sonoreel score f.mp4 --cuts cuts.otio --save-cuts cuts.otio --overwrite").err,
              HasSubstr("never replaced"));
  EXPECT_THAT(ok("sonoreel batch f.mp4 -o out --save-cuts lists && sonoreel batch f.mp4 -o out --cuts lists && cat "
                 "lists/f.edl"),
              HasSubstr("\n003  AX"));
}

TEST_F(Deliveries, MarkersAreHitCues) {
  film("f.mp4");
  write("hits.txt", "2.5\n100f\n99\n");
  write("s.toml", "extends = 'default'\ncue = [{ at = 2.5, hit = true }, { at = '100f', hit = true }]");
  EXPECT_THAT(shell("sonoreel score f.mp4 -o a.wav --hits hits.txt").err,
              HasSubstr("1 of its markers lie outside the film"));
  ok("sonoreel score f.mp4 -o b.wav -c s.toml");
  EXPECT_TRUE(read("a.wav") == read("b.wav"));
  EXPECT_THAT(shell("sonoreel score f.mp4 --hits " + source("samples/demo.edl")).err, HasSubstr("it has no markers"));
}

}  // namespace
}  // namespace sonoreel::test
