#pragma once

namespace sonoreel::test {

// Holds `sonoreel`, as built for the same platform as this test program.
extern const char* const kProductFolder;

}  // namespace sonoreel::test
