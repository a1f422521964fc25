#include "stages/media/base64.h"

extern "C" {
#include <libavutil/base64.h>
}

#include "stages/base/numbers.h"

namespace sonoreel {

std::string to_base64(std::string_view bytes) {
  std::string text(AV_BASE64_SIZE(bytes.size()), 0);
  av_base64_encode(text.data(), count(text), reinterpret_cast<const uint8_t*>(bytes.data()), count(bytes));
  text.pop_back();
  return text;
}

std::optional<std::string> from_base64(const std::string& text) {
  std::string bytes(AV_BASE64_DECODE_SIZE(text.size()) + 4, 0);
  const int size = av_base64_decode(reinterpret_cast<uint8_t*>(bytes.data()), text.c_str(), count(bytes));
  if (size < 0) return {};
  bytes.resize(size);
  return bytes;
}

}  // namespace sonoreel
