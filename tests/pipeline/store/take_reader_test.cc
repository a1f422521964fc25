#include "pipeline/store/json.h"
#include "pipeline/store/take_file.h"
#include "stages/base/error.h"
#include "stages/base/random.h"
#include "tests/support/faults.h"

namespace sonoreel::test {
namespace {

class Fixture : public Faults {
 protected:
  static std::string kept(const std::string& name) { return source("tests/released/takes/" + name); }
};

// The files of this folder are never changed.
TEST_F(Fixture, ATakeOfEveryVersionPlaysTheNotesThatItWasSavedWith) {
  for (int version = 1; version <= TakeFile::kVersion; ++version) {
    const std::string name = std::to_string(version);
    ok(fmt::format("sonoreel score {} --take {} -o o.wav --midi o.mid --overwrite", kept("film.mp4"),
                   kept(name + ".take")));
    EXPECT_EQ(ok("midicsv o.mid | grep 'Note_\\|Tempo\\|Title'"),
              ok(fmt::format("midicsv {} | grep 'Note_\\|Tempo\\|Title'", kept(name + ".mid"))));
  }
}

TEST_F(Fixture, ADamagedOversizedOrNewerTakeIsNamed) {
  const std::string whole = read(kept("1.take"));
  const auto refused = [&](const std::string& text, const std::string& message) {
    write("x.take", text);
    expect_refused(fmt::format("sonoreel score {} --take x.take -o o.wav", kept("film.mp4")), 2, message);
  };
  const auto with = [&](const char* place, const Json& value) {
    Json json = Json::parse(whole);
    json[Json::json_pointer(place)] = value;
    return json.dump();
  };
  refused(whole.substr(0, whole.size() / 2), "cut short");
  refused("[1]", "not a take");
  refused(std::string(99, '['), "nested past the limit");
  refused(with("/version", 2), "needs a newer Sonoreel");
  refused(with("/notes/pad/1/2", 128), "notes.pad[1][2] should be a number from 0 to 127");
  refused(with("/film/signature", "AAAA"), "does not fit the frames");
  ok("truncate -s 1G big.take");
  expect_refused(fmt::format("sonoreel score {} --take big.take -o o.wav", kept("film.mp4")), 2,
                 "larger than the limit");
}

TEST_F(Fixture, AnyChangedValueIsRefusedOrReadsBackTheSame) {
  const Json flat = Json::parse(read(kept("1.take"))).flatten();
  const Json values[] = {-1, 0, 0.5, 1e300, "x", nullptr, true};
  Random random(1);
  int refusals = 0;
  for (int i = 0; i < 150; ++i) {
    Json json = Json::parse(read(kept("1.take")));
    json[Json::json_pointer(std::next(flat.begin(), random.below(count(flat))).key())] =
        values[random.below(count(values))];
    try {
      const std::string text = TakeFile::parse(json.dump(), {"x"}).text();
      EXPECT_TRUE(TakeFile::parse(text, {"x"}).text() == text);
    } catch (const UsageError&) {
      ++refusals;
    }
  }
  EXPECT_GT(refusals, 50);
}

}  // namespace
}  // namespace sonoreel::test
