#include <cstdlib>
#include <sstream>

#include "stages/media/box_file.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  std::stringstream stream(std::string(reinterpret_cast<const char*>(data), size));
  sonoreel::BoxFile file(stream, "fuzz");
  for (const sonoreel::Box& track : file.descend(file.whole(), "moov trak")) {
    for (const sonoreel::Box& header : file.descend(track, "tkhd")) file.after_dates(header);
    for (const std::string& tag : sonoreel::picture_tags(file, track)) {
      if (tag.size() < 8 || tag.size() > size) std::abort();
    }
  }
  return 0;
}
