#include "stages/look/reading.h"

#include <fmt/format.h>

namespace sonoreel {

Key moment_key(std::string name, std::string help) {
  return key::free(std::move(name), "seconds (12.5), a frame (\"300f\") or a timecode (\"00:00:12:05\")",
                   std::move(help));
}

Sample moment_of(const Settings& settings, std::string_view key, const Reading& reading) {
  const Value& value = settings.value(key);
  return settings.parsed(
      key, [&] { return parse_moment(value.is_text() ? value.text : value.typed(), reading.clock, reading.labels); });
}

}  // namespace sonoreel
