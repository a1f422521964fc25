#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

TEST_F(Directing, KillingTheProgramLosesNothing) {
  edit(R"(["cue","+"])", R"({"at":4,"until":6,"silence":true})");
  change("set", R"({"path":["seed"],"value":3})");
  get("mark", body(R"({"id":2,"name":"<b>quiet</b>","starred":true})"));
  const std::vector<float> sound = finished(0, 10);
  crash();
  serve("f.mp4");
  await_state("\"take\":1");
  EXPECT_THAT(get("state"),
              ::testing::AllOf(HasSubstr("\"left_off\":3"), HasSubstr(R"("name":"<b>quiet</b>","starred":true)")));
  change("return", R"({"id":3})");
  EXPECT_TRUE(finished(0, 10) == sound);
  change("undo");
  EXPECT_THAT(get("state"), HasSubstr("\"entry\":2"));
  EXPECT_THAT(list(), ElementsAre("f.mp4"));
}

TEST_F(Directing, AJournalThatCannotBeReadIsPutAside) {
  crash();
  ok("for file in ../state/sonoreel/*/journal.json; do echo '{\"version\": 2}' >$file; echo kept >${file%/*}/7.take; "
     "done");
  serve("f.mp4");
  await_state("\"take\":1");
  EXPECT_THAT(ok("cat ../state/sonoreel/*.unread-*/journal.json"), HasSubstr("2"));
  EXPECT_THAT(ok("cat ../state/sonoreel/*.unread-*/7.take"), HasSubstr("kept"));
}

}  // namespace
}  // namespace sonoreel::test
