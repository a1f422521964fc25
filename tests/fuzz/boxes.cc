#include <cstdlib>
#include <sstream>

#include "stages/media/quicktime_reader.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  std::stringstream stream(std::string(reinterpret_cast<const char*>(data), size));
  sonoreel::BoxFile file(stream, "fuzz");
  for (const sonoreel::Box& track : file.tracks()) {
    for (const sonoreel::Box& header : file.descend(track, "tkhd")) file.after_dates(header);
    sonoreel::timecode_of(file, track, {30000, 1001});
    for (const std::string& tag : sonoreel::describe_track(file, track).tags) {
      if (tag.size() < 8 || tag.size() > size) std::abort();
    }
  }
  return 0;
}
