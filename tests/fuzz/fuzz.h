#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "stages/base/error.h"
#include "stages/base/text.h"

// Any text may be refused with a UsageError. Anything else that goes wrong is a finding.
template <class Parse>
int fuzz_text(const uint8_t* data, size_t size, Parse parse) {
  try {
    parse(sonoreel::decode_text({reinterpret_cast<const char*>(data), size}));
  } catch (const sonoreel::UsageError&) {
  }
  return 0;
}
