#pragma once

#include <csignal>
#include <filesystem>

#include "tests/support/workshop.h"

namespace sonoreel::test {

class Faults : public Workshop {
 protected:
  static void expect_refused(const std::string& line, int status, const std::string& message) {
    const auto before = list();
    const Outcome outcome = shell(line);
    EXPECT_EQ(outcome.status, status) << line;
    EXPECT_THAT(outcome.err, HasSubstr(message)) << line;
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
    EXPECT_EQ(list(), before) << line;
  }
};

}  // namespace sonoreel::test
