#pragma once

#include <csignal>
#include <utility>

#include "stages/base/text.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

class Preview : public Workshop {
 protected:
  void serve(const std::string& arguments) {
    server_ = start("exec sonoreel preview --no-open " + arguments + " >../address 2>/dev/null");
    await([] { return read("../address").ends_with('\n'); });
    address = trim(read("../address"));
    latest = 1;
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

  // Asks for a change, and waits for its take.
  void change(const std::string& route, const std::string& json = "{}") {
    ASSERT_EQ(get(route, body(json)), "{}") << json;
    await_state(fmt::format("\"take\":{},", ++latest));
  }
  void edit(const std::string& path, const std::string& value) {
    change("edit", fmt::format(R"({{"edits":[{{"path":{},"value":{}}}]}})", path, value));
  }
  // A range of the latest take.
  Block heard(double from, double to) const {
    get(fmt::format("sound/{}?from={}&to={}", latest, from, to), "-o ../heard.wav");
    return sound_of("../heard.wav");
  }
  // The same once it is whole.
  std::vector<float> finished(double from, double to) const {
    get(fmt::format("take/{}", latest));
    return heard(from, to).channels[0];
  }
  void deliver(const std::string& json) const {
    ASSERT_EQ(get("export", body(json)), "{}");
    await_state("Exported");
  }

  void crash() {
    kill(server_, SIGKILL);
    wait_for(std::exchange(server_, 0));
    write("../address", "");
  }

  std::string address;
  int latest = 1;

 private:
  pid_t server_ = 0;
};

// A preview of the demo film, with its first take made.
class Directing : public Preview {
 protected:
  void SetUp() override {
    ffmpeg(fmt::format("-i {} -t 20 -s 128x72 -preset ultrafast f.mp4", source("samples/demo.mp4")));
    serve("f.mp4");
    await_state("\"take\":1");
  }
};

}  // namespace sonoreel::test
