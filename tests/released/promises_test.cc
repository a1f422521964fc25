// What each release offered and saved keeps working. scripts/record-release made the folders beside this file.
#include <filesystem>
#include <map>
#include <set>

#include "pipeline/score/reference.h"
#include "pipeline/score/toml_reader.h"
#include "pipeline/store/json.h"
#include "stages/base/text.h"
#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> releases() {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(SONOREEL_SOURCE "/tests/released")) {
    if (entry.is_directory() && is_digits(entry.path().filename().string())) names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

// Every field of `then` is in `now`, with a value of the same type. Lists are judged by their first entries.
void expect_fields(const Json& then, const Json& now, const std::string& place) {
  if (then.is_null() || now.is_null()) return;
  ASSERT_STREQ(now.type_name(), then.type_name()) << place;
  if (then.is_array() && !then.empty()) {
    ASSERT_FALSE(now.empty()) << place;
    expect_fields(then[0], now[0], place + ".0");
  }
  if (!then.is_object()) return;
  for (const auto& [name, value] : then.items()) {
    ASSERT_TRUE(now.contains(name)) << place << "." << name;
    expect_fields(value, now[name], fmt::format("{}.{}", place, name));
  }
}

// Whether a key that takes `now` takes all that it took `then`, both as the reference words it.
bool takes_as_much(std::string_view then, std::string_view now) {
  const auto parts = [](std::string_view text) {
    std::pair<std::vector<double>, std::set<std::string_view>> found;
    for (const std::string_view word : split(text, " ,;")) {
      const auto number = parse_number(word);
      number&& text.find(" to ") != std::string_view::npos ? found.first.push_back(*number)
                                                           : void(found.second.insert(word));
    }
    return found;
  };
  const auto [old_range, old_words] = parts(then);
  const auto [range, all_words] = parts(now);
  if (!std::ranges::includes(all_words, old_words)) return false;
  return old_range.size() < 2 || (range.size() >= 2 && range[0] <= old_range[0] && range[1] >= old_range[1]);
}

class Released : public Preview, public ::testing::WithParamInterface<std::string> {
 protected:
  Released() { ok(fmt::format("cp -r '{}'/* . && touch -d @1700000000 in/*", kept("batch"))); }

  static std::string kept(const std::string& name) { return source("tests/released/" + GetParam() + "/" + name); }
  static std::vector<std::string> lines(const std::string& name) {
    const std::string text = read(kept(name));
    const auto all = split(trim(text), "\n");
    return {all.begin(), all.end()};
  }
  static void expect_like(const std::string& name, const std::string& now) {
    expect_fields(Json::parse(read(kept(name))), Json::parse(now), name);
  }
};

INSTANTIATE_TEST_SUITE_P(Promises, Released, ::testing::ValuesIn(releases()),
                         [](const auto& release) { return release.param; });

TEST_P(Released, CommandsFlagsAndExitCodes) {
  std::map<std::string, std::string> help;
  for (const std::string& line : lines("flags.txt")) {
    const std::string command(words(line)[0]);
    if (!help.contains(command)) help[command] = ok("sonoreel " + command + " --help");
    EXPECT_THAT(help[command], ::testing::ContainsRegex(fmt::format("\n +(-[a-z], *)?{}[ ,]", words(line)[1]))) << line;
  }
  EXPECT_EQ(shell("sonoreel score absent.mp4").status, 1);
  EXPECT_EQ(shell("sonoreel score in/clip.mp4 --set no.such=1").status, 2);
}

TEST_P(Released, ScoreKeysAndSignals) {
  std::map<std::string, std::string> takes;
  const std::string reference = key_reference();
  std::string_view table;
  for (const std::string_view line : split(reference, "\n")) {
    if (line.starts_with('#')) table = line.substr(line.find(' ') + 1);
    if (line.starts_with("| `")) takes[fmt::format("{} {}", table, split(line, "`")[1])] = trim(split(line, "|")[2]);
  }
  for (const std::string& line : lines("keys.tsv")) {
    const auto fields = split(line, "\t");
    const std::string now = takes[fmt::format("{} {}", fields[0], fields[1])];
    EXPECT_TRUE(takes_as_much(fields[2], now)) << line << " now takes: " << now;
  }
  ok(fmt::format("sonoreel score in/clip.mp4 -o o.wav --set 'layer.pad.pan={}'", join(lines("signals.txt"), " + ")));
}

TEST_P(Released, ReportFields) {
  ok("sonoreel score in/clip.mp4 -o o.wav --report report.json && sonoreel batch in -o new --report batch.json");
  expect_like("report.json", read("report.json"));
  expect_like("batch-report.json", read("batch.json"));
}

TEST_P(Released, PrintedAndSavedScoresOpenWithAllTheirLayers) {
  ffmpeg("-f lavfi -i testsrc2=s=64x36:d=1 film.mp4");
  for (const std::string& name : list(kept("scores"))) {
    const std::string path = kept("scores/" + name);
    ok(fmt::format("sonoreel score film.mp4 -o o.wav --report report.json --overwrite -c '{}'", path));
    const Json report = Json::parse(read("report.json"));
    EXPECT_TRUE(report["loudness"]["integrated"].is_number()) << name;
    const Value written = parse_toml(read(path), {name});
    for (const Value& layer : written.find("layer") != nullptr ? written.find("layer")->items : std::vector<Value>()) {
      const bool muted = layer.find("mute") != nullptr && layer.find("mute")->number != 0;
      EXPECT_EQ(std::ranges::count(report["layers"], Json(layer.name)), muted ? 0 : 1) << name << " " << layer.name;
    }
    if (name == "saved-from-page.toml") {
      EXPECT_EQ(report["key"], "D dorian");
    } else {
      ok("sonoreel presets " + fs::path(name).stem().string());
    }
  }
}

TEST_P(Released, ABatchKnowsItsOutputsFromTheUsers) {
  const std::string film = read("out/clip.scored.mp4");
  const std::string command = "sonoreel batch in -o out --midi out ";
  ok("cp -r out edited && echo >>edited/clip.scored.mp4");
  EXPECT_THAT(ok(command), HasSubstr("0 failed"));
  EXPECT_THAT(ok(command + "--key F#m"), HasSubstr("1 scored"));
  EXPECT_FALSE(read("out/clip.scored.mp4") == film);
  EXPECT_THAT(shell("sonoreel batch in -o edited --midi edited").out, HasSubstr("the file exists"));
  EXPECT_TRUE(read("edited/clip.scored.mp4") == film + "\n");
}

TEST_P(Released, Routes) {
  serve("in/clip.mp4 -o page");
  await_state("\"take\":1");
  EXPECT_EQ(status("preset", body(R"({"name":"ambient"})")), "200");
  await_state("\"take\":2");
  EXPECT_EQ(status("set", body(R"({"path":["compose","key"],"value":"D dorian"})")), "200");
  await_state("\"take\":3");
  expect_like("state.json", get("state?known=-1"));
  expect_like("take.json", get("take/3"));
  if (fs::exists(kept("plan.json"))) expect_like("plan.json", get("plan/3"));
  EXPECT_THAT(get("take/3"), HasSubstr("D dorian"));
  for (const char* route : {"film/3", "film/3/original"}) EXPECT_EQ(get(route).substr(4, 4), "ftyp") << route;
  for (const char* lane : {"frames", "summary", "spectrogram", "0"}) {
    EXPECT_EQ(get(fmt::format("lane/3/{}?from=0&to=0.4&width=20&height=9", lane)).substr(1, 3), "PNG") << lane;
  }
  for (const char* route : {"save", "export"}) EXPECT_EQ(status(route, body("{}")), "200");
  await_state("Exported");
  EXPECT_THAT(list("page"), ::testing::IsSupersetOf({"clip.score.toml", "clip.scored.mp4"}));
}

TEST_P(Released, ThePagesJournalAndThePluginsPorts) {
  if (GetParam() == "1") GTEST_SKIP() << "it had neither";
  for (const std::string& port : lines("ports.txt"))
    EXPECT_THAT(read(source("pipeline/plugin/statson.ttl")), HasSubstr(port));
  serve("in/clip.mp4");
  await_state("\"take\":1");
  crash();
  ok(fmt::format("cp '{}' ../state/sonoreel/*/", kept("journal.json")));
  serve("in/clip.mp4");
  await_state("\"take\":1");
  change("return", R"({"id":3})");
  const Json report = Json::parse(get("take/2"))["report"];
  EXPECT_EQ(report["key"], "D dorian");
  EXPECT_EQ(std::ranges::count(report["layers"], Json("kick")), 0);
}

}  // namespace
}  // namespace sonoreel::test
