#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

TEST_F(Directing, NoEditNamesAFile) {
  write("secret.toml", "seed = 1");
  for (const char* edit :
       {R"(["extends"],"value":"secret.toml")", R"(["take"],"value":"secret.toml")",
        R"(["notes"],"value":"secret.toml")", R"(["style"],"value":"secret.toml")",
        R"(["output","soundfont"],"value":"secret.toml")",
        R"(["image","i"],"value":{"source":"file","file":"secret.toml"})",
        R"(["image","i"],"value":{"source":"file","File":"secret.toml"})",
        R"(["scale","s","mapping"],"value":"secret.toml")", R"(["layer","l","sound"],"value":"secret.toml")",
        R"(["cue"],"value":[{"at":1,"until":2,"take":"secret.toml"}])",
        R"(["piece","+"],"value":{"at":1,"style":"secret.toml"})", R"([],"value":{"extends":"secret.toml"})"}) {
    const std::string answer = status("edit", body(fmt::format(R"({{"edits":[{{"path":{}}}]}})", edit)));
    if (answer == "400") continue;
    // What is let through must fail as no key or no style, and not be opened.
    await([&] { return get("state").find("\"error\":\"\"") == std::string::npos; });
    EXPECT_THAT(get("state"), ::testing::ContainsRegex("unknown key|is no style")) << edit;
    change("undo");
  }
}

TEST_F(Preview, ARangeOfSoundIsBounded) {
  paint("still.ppm", 2, 2, [](int, double, double) { return grey(1); });
  write("s.toml", "layer.a.type = 'endless'");
  serve("still.ppm --duration 130 -c s.toml");
  await_state("\"take\":1");
  EXPECT_EQ(heard(129, 140).size(), kRate);
  EXPECT_THAT(get("sound/1?from=0&to=130"), HasSubstr("limit of 120 s"));
  for (const char* query : {"from=2&to=1", "from=-1&to=1", "from=nan&to=1", "from=131&to=132", "to=1"})
    EXPECT_EQ(status(fmt::format("sound/1?{}", query)), "400") << query;
  EXPECT_EQ(status("sound/2?from=0&to=1"), "404");
}

}  // namespace
}  // namespace sonoreel::test
