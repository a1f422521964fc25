#include "pipeline/store/receipt.h"

#include <filesystem>
#include <fstream>

#include "pipeline/store/digest.h"
#include "pipeline/store/fingerprint.h"
#include "pipeline/store/json.h"
#include "pipeline/store/staged_file.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

constexpr int kVersion = 1;

fs::path receipt_path(const std::string& out, const std::string& clip) {
  return fs::path(out) / ".sonoreel" / (digest(clip) + ".json");
}

// JSON holds only UTF-8, and a path can be any bytes.
Json json_of_path(const std::string& path) { return std::vector<uint8_t>(path.begin(), path.end()); }

std::string path_of(const Json& json) {
  const auto bytes = json.get<std::vector<uint8_t>>();
  return {bytes.begin(), bytes.end()};
}

Json as_bytes(const std::map<std::string, std::string>& by_path) {
  Json list = Json::array();
  for (const auto& [path, print] : by_path) list.push_back({json_of_path(path), print});
  return list;
}

std::map<std::string, std::string> from_bytes(const Json& list) {
  std::map<std::string, std::string> by_path;
  for (const Json& entry : list) by_path[path_of(entry.at(0))] = entry.at(1);
  return by_path;
}

}  // namespace

Receipt Receipt::load(const std::string& out, const std::string& clip) {
  try {
    const Json json = Json::parse(std::ifstream(receipt_path(out, clip)));
    return {json.at("recipe"),  from_bytes(json.at("inputs")), from_bytes(json.at("outputs")),
            json.at("earlier"), score_of(json.at("result")),   path_of(json.at("source"))};
  } catch (const Json::exception&) {
    return {};
  }
}

void Receipt::save(const std::string& out, const std::string& clip) const {
  const fs::path path = receipt_path(out, clip);
  std::error_code ignored;
  fs::create_directories(path.parent_path(), ignored);
  StagedFile file(path, true);
  file.write(json_text({{"version", kVersion},
                        {"clip", clip},
                        {"source", json_of_path(source)},
                        {"recipe", recipe},
                        {"inputs", as_bytes(inputs)},
                        {"outputs", as_bytes(outputs)},
                        {"earlier", earlier},
                        {"result", json_of(result)}}));
  file.commit();
}

bool Receipt::owns(const std::string& path) const {
  const std::string print = Fingerprint::of(path).content;
  return !print.empty() && (earlier.contains(print) ||
                            std::ranges::any_of(outputs, [&](const auto& output) { return output.second == print; }));
}

}  // namespace sonoreel
