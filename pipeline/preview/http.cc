#include "pipeline/preview/http.h"

#include <fmt/format.h>

#include <optional>

#include "stages/base/text.h"

namespace sonoreel {
namespace {

// A position, however large, or none for an empty field. Empty if it is neither.
std::optional<std::optional<int64_t>> position_in(std::string_view field) {
  if (field.empty()) return std::optional<int64_t>();
  if (!is_digits(field)) return {};
  return static_cast<int64_t>(std::min(parse_number(field).value_or(1e18), 1e18));
}

}  // namespace

Response file_response(std::shared_ptr<const Spool> file, const std::string& type, std::string_view range) {
  const int64_t bytes = file->bytes();
  Response response{.type = type, .file = std::move(file), .length = bytes, .headers = {{"Accept-Ranges", "bytes"}}};
  if (!range.starts_with("bytes=")) return response;

  Response refusal{.status = 416, .headers = {{"Content-Range", fmt::format("bytes */{}", bytes)}}};
  const auto fields = split(range.substr(6), "-");
  if (fields.size() != 2) return refusal;
  const auto from = position_in(trim(fields[0]));
  const auto to = position_in(trim(fields[1]));
  if (!from || !to) return refusal;
  // With no start, the second number counts back from the end.
  const int64_t first = from->value_or(std::max<int64_t>(0, bytes - to->value_or(0)));
  const int64_t last = std::min(*from ? to->value_or(bytes) : bytes, bytes - 1);
  if (first > last) return refusal;

  response.status = 206;
  response.offset = first;
  response.length = last + 1 - first;
  response.headers["Content-Range"] = fmt::format("bytes {}-{}/{}", first, last, bytes);
  return response;
}

}  // namespace sonoreel
