#include "pipeline/preview/journal.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <ctime>
#include <filesystem>
#include <utility>

#include "pipeline/store/digest.h"
#include "pipeline/store/json.h"
#include "pipeline/store/staged_file.h"
#include "stages/base/error.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

constexpr int kVersion = 1;
constexpr int kMostUnmarked = 50;

fs::path state_home() {
  for (const auto& [variable, below] : {std::pair{"XDG_STATE_HOME", ""}, {"HOME", ".local/state"}}) {
    if (const char* value = std::getenv(variable); value != nullptr && value[0] == '/')
      return fs::path(value) / below / "sonoreel";
  }
  return {};
}

// The lock stays behind.
void move_work(const fs::path& from, const fs::path& to) {
  std::error_code error;
  fs::create_directories(to, error);
  for (const fs::path& file : std::vector<fs::path>(fs::directory_iterator(from), {})) {
    if (!error && file.filename() != "lock") fs::rename(file, to / file.filename(), error);
  }
  if (error) throw Error("{}: its journal cannot be read, and cannot be set aside: {}", from.string(), error.message());
}

}  // namespace

Journal::Journal(const std::string& film, Watch& watch) : watch_(watch) {
  std::error_code ignored;
  const fs::path home = state_home();
  folder_ = home / digest(fs::absolute(film).lexically_normal().string());
  if (!home.empty() && fs::create_directories(folder_, ignored))
    fs::permissions(folder_, fs::perms::owner_all, ignored);
  if (!home.empty()) lock_ = open((folder_ + "/lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  if (lock_ >= 0 && flock(lock_, LOCK_EX | LOCK_NB) == 0) {
    load();
    return;
  }
  watch.warn(fmt::format("{}: {}, so this page's work is kept only until it ends; save what you want to keep", film,
                         lock_ >= 0 ? "another preview has it open" : "there is no folder to keep its takes in"));
  folder_ = fs::temp_directory_path() / "sonoreel-XXXXXX";
  if (mkdtemp(folder_.data()) == nullptr)
    throw Error("{}: cannot make a temporary folder: {}", folder_, std::strerror(errno));
  is_temporary_ = true;
}

Journal::~Journal() {
  std::error_code ignored;
  if (is_temporary_) fs::remove_all(folder_, ignored);
  if (lock_ >= 0) close(lock_);
}

void Journal::load() {
  const std::string path = folder_ + "/journal.json";
  std::error_code ignored;
  if (!fs::exists(path, ignored)) return;
  try {
    const std::string text = read_text(path, "journal", limits::kTakeBytes);
    check_json_size(text, path, limits::kTimelineDepth);
    const Json json = Json::parse(text);
    if (json.at("version") != kVersion) throw Error("it is of a newer version");
    for (const Json& one : json.at("takes"))
      entries_.push_back({one.at("id"), one.at("summary"), one.at("stamp"), Choices::from(one.at("choices")),
                          one.at("made"), one.at("name"), one.at("starred")});
    next_id_ = json.at("next");
    earlier_steps_ = json.at("steps").get<std::vector<int>>();
    std::erase_if(earlier_steps_, [&](int id) { return std::ranges::count(entries_, id, &Entry::id) == 0; });
    left_off_ = earlier_steps_.empty() ? 0 : earlier_steps_.back();
  } catch (const std::exception& error) {
    const std::string aside = fmt::format("{}.unread-{}", folder_, std::time(nullptr));
    move_work(folder_, aside);
    watch_.warn(fmt::format("{}: it cannot be read ({}), so the page starts afresh; its takes are now in {}", path,
                            error.what(), aside));

    entries_.clear();
  }
}

Journal::Entry& Journal::entry(int id) {
  const auto found = std::ranges::find(entries_, id, &Entry::id);
  if (found == entries_.end()) throw UsageError("there is no such take in the list");
  return *found;
}

std::string Journal::take_path(int id) const { return fmt::format("{}/{}.take", folder_, id); }

int Journal::record(Entry made, bool is_step) {
  const Json choices = made.choices.json();
  auto same = std::ranges::find_if(
      entries_, [&](const Entry& old) { return old.stamp == made.stamp && old.choices.json() == choices; });
  if (same == entries_.end()) {
    made.id = next_id_++;
    std::error_code ignored;
    fs::remove(take_path(made.id), ignored);
    same = entries_.insert(same, std::move(made));
  }
  const int id = same->id;
  if (place_ < 0 || (is_step && steps_[place_] != id)) steps_.resize(++place_ + 1);
  steps_[place_] = id;
  if (id == left_off_) resume();
  forget_oldest();
  save();
  return id;
}

int Journal::neighbour(int way) const {
  return place_ + way >= 0 && place_ + way < count(steps_) ? steps_[place_ + way] : 0;
}

void Journal::resume() {
  if (left_off_ == 0) return;
  steps_ = std::exchange(earlier_steps_, {});
  place_ = count(steps_) - 1;
  left_off_ = 0;
}

// A take goes once it is old, unless it is starred or named, or another one is built on it.
void Journal::forget_oldest() {
  const auto is_marked = [&](const Entry& one) {
    return one.starred || !one.name.empty() || one.id == steps_[place_] || one.id == left_off_;
  };
  int spare = count(entries_) - static_cast<int>(std::ranges::count_if(entries_, is_marked)) - kMostUnmarked;
  if (spare <= 0) return;
  std::string mentions;
  for (const Entry& one : entries_) mentions += json_text(one.choices.json());
  std::erase_if(entries_, [&](const Entry& one) {
    if (spare == 0 || is_marked(one) || mentions.find(fmt::format("/{}.take", one.id)) != std::string::npos)
      return false;
    std::error_code ignored;
    fs::remove(take_path(one.id), ignored);
    place_ -= static_cast<int>(std::count(steps_.begin(), steps_.begin() + place_, one.id));
    std::erase(steps_, one.id);
    std::erase(earlier_steps_, one.id);
    return --spare, true;
  });
}

void Journal::save() {
  // Merely opening the page again does not lose the place.
  const bool is_untouched = left_off_ != 0 && steps_.size() <= 1;
  Json json = {{"version", kVersion},
               {"next", next_id_},
               {"steps", is_untouched ? earlier_steps_ : std::vector(steps_.begin(), steps_.begin() + place_ + 1)},
               {"takes", Json::array()}};
  for (const Entry& one : entries_) {
    json["takes"].push_back({{"id", one.id},
                             {"summary", one.summary},
                             {"stamp", one.stamp},
                             {"made", one.made},
                             {"name", one.name},
                             {"starred", one.starred},
                             {"choices", one.choices.json()}});
  }
  try {
    StagedFile file(folder_ + "/journal.json", true);
    file.write(json_text(json));
    file.commit();
  } catch (const Error& error) {
    if (!std::exchange(has_failed_, true)) watch_.warn(fmt::format("{}; save what you want to keep", error.what()));
  }
}

}  // namespace sonoreel
