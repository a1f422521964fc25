#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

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
  std::string headers;
  for (int i = 0; i < 100; ++i) headers += fmt::format("X-{}: {}\n", i, std::string(500, 'x'));
  write("../headers", headers);
  EXPECT_NE(status("state", "-H @../headers"), "200");
  EXPECT_EQ(status("save", "-X POST"), "411");
  EXPECT_EQ(status("state"), "200");
  EXPECT_THAT(list(), ElementsAre("f.mp4", "secret.txt"));
}

}  // namespace
}  // namespace sonoreel::test
