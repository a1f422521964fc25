// The preview's server and players. The page itself is tested in tests/browser.
#include <csignal>

#include "stages/base/text.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Preview : public Workshop {
 protected:
  void serve(const std::string& arguments) {
    server_ = start("exec sonoreel preview --no-open " + arguments + " >../address 2>/dev/null");
    await([] { return read("../address").ends_with('\n'); });
    address = trim(read("../address"));
  }
  void TearDown() override {
    if (server_ == 0) return;
    kill(server_, SIGTERM);
    EXPECT_EQ(wait_for(server_), 0);
  }

  std::string get(const std::string& route, const std::string& options = "") const {
    return shell(fmt::format("curl -s --noproxy '*' --path-as-is {} '{}{}'", options, address, route)).out;
  }
  std::string status(const std::string& route, const std::string& options = "") const {
    return get(route, "-o /dev/null -w '%{http_code}' " + options);
  }
  static std::string body(const std::string& json) { return "-H 'Content-Type: application/json' -d '" + json + "'"; }
  void await_state(const std::string& text) const {
    await([&] { return get("state").find(text) != std::string::npos; });
  }

  std::string address;

 private:
  pid_t server_ = 0;
};

TEST_F(Preview, AnswersOnlyItsOwnPageAndServesOnlyItsOwnJob) {
  flashes("f.mp4");
  write("secret.txt", "secret");
  serve("f.mp4");
  await_state("\"take\":1");
  EXPECT_THAT(address, ::testing::MatchesRegex("http://127.0.0.1:[0-9]+/[0-9a-f]{32}/"));
  EXPECT_EQ(status(""), "200");
  EXPECT_EQ(status("state", "--request-target /state"), "403");
  EXPECT_EQ(status("state", "-H 'Host: elsewhere.example'"), "403");
  EXPECT_EQ(status("export", "-H 'Origin: http://elsewhere.example' " + body("{}")), "403");
  for (const char* route : {"secret.txt", "../secret.txt", "film/../../secret.txt", "film/9"})
    EXPECT_EQ(status(route), "404") << route;
  for (const char* change : {R"({"path":["image","film","file"],"value":"secret.txt"})",
                             R"({"path":["extends"],"value":"secret.txt"})", "[", R"({"path":["seed"],"value":[1]})"}) {
    EXPECT_EQ(status("set", body(change)), "400") << change;
  }
  EXPECT_EQ(status("preset", body(R"({"name":"secret.txt"})")), "400");
  EXPECT_EQ(status("lane/1/0?from=0&to=1&width=99999&height=9"), "400");

  write("../large", std::string(100000, ' '));
  EXPECT_EQ(status("set", "-H Expect: --data-binary @../large"), "413");
  EXPECT_EQ(status("set", "-H 'Transfer-Encoding: chunked' " + body("{}")), "413");
  EXPECT_NE(status("state?" + std::string(60000, 'x')), "200");
  EXPECT_THAT(list(), ElementsAre("f.mp4", "secret.txt"));
}

TEST_F(Preview, ServesRangesOfTheFilm) {
  flashes("f.mp4");
  serve("f.mp4");
  await_state("\"take\":1");
  const std::string film = get("film/1");
  EXPECT_EQ(get("film/1", "-r 4-7"), "ftyp");
  EXPECT_EQ(get("film/1", "-r -9"), film.substr(film.size() - 9));
  EXPECT_TRUE(get("film/1", "-r 100-99999999") == film.substr(100));
  EXPECT_EQ(status("film/1", "-r 99999999-"), "416");
  EXPECT_EQ(status("film/7", "-r 5-"), "404");
}

TEST_F(Preview, ANewerChangeCancelsTheTakeUnderWay) {
  flashes("f.mp4", "", "25", 30);
  write("s.toml", "layer.a.type = 'endless'");
  serve("f.mp4 -c s.toml");
  await_state("\"take\":1");
  // Minutes of work, were it left to finish.
  write(
      "s.toml",
      "layer.a = { type = 'endless', layers = 1000, interval = 0.01, centre = 20, waveform = 'saw', partials = 250 }");
  await_state("\"stage\":\"render\"");
  write("s.toml", "layer.last.type = 'endless'");
  await_state("\"take\":2");
  EXPECT_THAT(get("take/2"), HasSubstr("\"layers\":[\"last\"]"));
}

TEST_F(Preview, MendingAFileThatTheScoreHasOnlyJustNamedMakesATake) {
  flashes("f.mp4");
  write("s.toml", "layer.a.type = 'endless'");
  serve("f.mp4 -c s.toml");
  await_state("\"take\":1");
  write("base.toml", "layer.b.type = ");
  write("s.toml", "extends = 'base.toml'");
  await_state("base.toml:1");
  write("base.toml", "layer.b.type = 'endless'");
  await_state("\"take\":2");
  EXPECT_THAT(get("state"), HasSubstr("\"error\":\"\""));
}

TEST_F(Preview, FollowsAFilmThatIsExportedAgain) {
  flashes("f.mp4");
  flashes("new.mp4", "-s 96x54", "25", 2);
  serve("f.mp4");
  await_state("\"take\":1");
  write("f.mp4", "half written");
  await_state("this is not a");
  get("export", body("{}"));
  await_state("it changed while it was being used");
  EXPECT_THAT(list(), ElementsAre("f.mp4", "new.mp4"));
  ok("cp -p new.mp4 next.mp4 && mv next.mp4 f.mp4");
  await_state("\"take\":2");
  get("export", body("{}"));
  await_state("Exported");
  ok("sonoreel score new.mp4");
  EXPECT_TRUE(read("f.scored.mp4") == read("new.scored.mp4"));
}

TEST_F(Preview, APlayerGetsTheMuxedFilm) {
  flashes("f.mp4");
  write("../bin/mpv", "#!/bin/bash\ncp \"${@: -1}\" played.mp4\n");
  ok("chmod +x ../bin/mpv && PATH=$PWD/../bin:$PATH sonoreel preview f.mp4 --player mpv && sonoreel score f.mp4");
  EXPECT_TRUE(read("played.mp4") == read("f.scored.mp4"));
  EXPECT_THAT(shell("PATH=/nowhere " SONOREEL_BINARY " preview f.mp4 --player ffplay").err,
              HasSubstr("ffplay is not installed"));
}

}  // namespace
}  // namespace sonoreel::test
