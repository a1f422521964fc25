#pragma once

#include <csignal>

#include "stages/base/text.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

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

}  // namespace sonoreel::test
