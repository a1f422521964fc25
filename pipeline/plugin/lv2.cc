// The LV2 wrapping of StatSonEffect: its ports, the image as a path parameter, the worker that loads it, and its state.
#include <lv2/atom/forge.h>
#include <lv2/atom/util.h>
#include <lv2/core/lv2.h>
#include <lv2/core/lv2_util.h>
#include <lv2/log/log.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>
#include <lv2/urid/urid.h>
#include <lv2/worker/worker.h>

#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <utility>

#include "pipeline/plugin/effect.h"
#include "stages/base/numbers.h"
#include "stages/look/statistics.h"
#include "stages/look/still.h"

namespace sonoreel {
namespace {

constexpr const char* kUri = "urn:sonoreel:statson";
constexpr const char* kImageUri = "urn:sonoreel:statson#image";
enum Port : uint32_t { kIn, kOut, kLatency, kControl, kNotify, kFirstKnob };

// What the worker hands to the audio thread. An empty path is no image.
struct Loaded {
  ImageStatistics statistics{};
  std::array<char, 4096> path{};

  uint32_t size() const { return offsetof(Loaded, path) + std::strlen(path.data()) + 1; }
};

template <class Feature>
Feature* feature(const LV2_Feature* const* features, const char* uri) {
  return static_cast<Feature*>(lv2_features_data(features, uri));
}

class Plugin {
 public:
  Plugin(double rate, const LV2_Feature* const* features)
      : effect_(nearest(rate)),
        map_(feature<LV2_URID_Map>(features, LV2_URID__map)),
        worker_(feature<LV2_Worker_Schedule>(features, LV2_WORKER__schedule)),
        log_(feature<LV2_Log_Log>(features, LV2_LOG__log)) {
    if (map_ == nullptr) return;
    lv2_atom_forge_init(&forge_, map_);
    const auto urid = [&](const char* uri) { return map_->map(map_->handle, uri); };
    urids_ = {urid(kImageUri),           urid(LV2_PATCH__Get),   urid(LV2_PATCH__Set),
              urid(LV2_PATCH__property), urid(LV2_PATCH__value), urid(LV2_LOG__Error)};
  }

  void connect(uint32_t port, void* data) {
    if (port < ports_.size()) ports_[port] = data;
  }

  void activate() { effect_.reset(); }

  void run(uint32_t samples) {
    if (map_ != nullptr) read_messages(), answer();
    if (auto* latency = static_cast<float*>(ports_[kLatency])) *latency = static_cast<float>(effect_.latency());
    StatSonEffect::Knobs knobs{};
    for (size_t i = 0; i < knobs.size(); ++i) knobs[i] = *static_cast<const float*>(ports_[kFirstKnob + i]);
    effect_.process(knobs, static_cast<const float*>(ports_[kIn]), static_cast<float*>(ports_[kOut]), samples);
  }

  // Not on the audio thread. Empty for a bad image, which is logged.
  std::optional<Loaded> load(const std::string& path) {
    Loaded loaded;
    try {
      if (path.size() >= loaded.path.size()) throw std::length_error("the image's path is too long");
      const Raster picture = path.empty() ? Raster() : Still::load(path).raster();
      for (size_t i = 0; i < summaries().size(); ++i)
        loaded.statistics[i] = statistic_of(picture, summaries()[i].second);
      std::ranges::copy(path, loaded.path.begin());
    } catch (const std::exception& error) {
      if (log_ != nullptr) log_->printf(log_->handle, urids_.error, "%s; the last image stays in use\n", error.what());
      return {};
    }
    const std::lock_guard lock(mutex_);
    saved_path_ = path;
    return loaded;
  }

  // With no data, the host is only told again which image is in use.
  void show(const void* loaded, uint32_t size) {
    if (size > offsetof(Loaded, path) && size <= sizeof shown_) std::memcpy(static_cast<void*>(&shown_), loaded, size);
    effect_.show(shown_.path[0] != 0 ? std::optional(shown_.statistics) : std::nullopt);
    owes_answer_ = true;
  }

  LV2_State_Status save(LV2_State_Store_Function store, LV2_State_Handle handle, const LV2_Feature* const* features) {
    std::unique_lock lock(mutex_);
    std::string path = saved_path_;
    lock.unlock();
    if (path.empty() || map_ == nullptr) return LV2_STATE_SUCCESS;
    if (const auto* paths = feature<LV2_State_Map_Path>(features, LV2_STATE__mapPath))
      path = owned(paths->abstract_path(paths->handle, path.c_str()), features);
    return store(handle, urids_.image, path.c_str(), path.size() + 1, forge_.Path,
                 LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
  }

  // A host never runs the plug-in meanwhile.
  LV2_State_Status restore(LV2_State_Retrieve_Function retrieve, LV2_State_Handle handle,
                           const LV2_Feature* const* features) {
    if (map_ == nullptr) return LV2_STATE_ERR_NO_FEATURE;
    size_t size = 0;
    uint32_t type = 0;
    uint32_t flags = 0;
    const auto* value = static_cast<const char*>(retrieve(handle, urids_.image, &size, &type, &flags));
    if (value != nullptr && type != forge_.Path) return LV2_STATE_ERR_BAD_TYPE;
    std::string path = value != nullptr ? std::string(value, strnlen(value, size)) : "";
    if (const auto* paths = feature<LV2_State_Map_Path>(features, LV2_STATE__mapPath);
        paths != nullptr && !path.empty())
      path = owned(paths->absolute_path(paths->handle, path.c_str()), features);
    const std::optional<Loaded> loaded = load(path);
    if (loaded) show(&*loaded, loaded->size());
    return loaded ? LV2_STATE_SUCCESS : LV2_STATE_ERR_UNKNOWN;
  }

 private:
  static std::string owned(char* path, const LV2_Feature* const* features) {
    std::string text = path != nullptr ? path : "";
    const auto* release = feature<LV2_State_Free_Path>(features, LV2_STATE__freePath);
    release != nullptr ? release->free_path(release->handle, path) : std::free(path);
    return text;
  }

  void read_messages() {
    const auto* messages = static_cast<const LV2_Atom_Sequence*>(ports_[kControl]);
    if (messages == nullptr) return;
    LV2_ATOM_SEQUENCE_FOREACH(messages, event) {
      if (!lv2_atom_forge_is_object_type(&forge_, event->body.type)) continue;
      const auto* object = reinterpret_cast<const LV2_Atom_Object*>(&event->body);
      const LV2_Atom* property = nullptr;
      const LV2_Atom* value = nullptr;
      lv2_atom_object_get(object, urids_.property, &property, urids_.value, &value, 0);
      owes_answer_ = owes_answer_ || object->body.otype == urids_.get;
      const bool sets_image = object->body.otype == urids_.set && property != nullptr &&
                              property->type == forge_.URID &&
                              reinterpret_cast<const LV2_Atom_URID*>(property)->body == urids_.image &&
                              value != nullptr && value->type == forge_.Path;
      if (sets_image && worker_ != nullptr)
        worker_->schedule_work(worker_->handle, value->size, LV2_ATOM_BODY_CONST(value));
    }
  }

  void answer() {
    auto* messages = static_cast<LV2_Atom_Sequence*>(ports_[kNotify]);
    if (messages == nullptr) return;
    lv2_atom_forge_set_buffer(&forge_, reinterpret_cast<uint8_t*>(messages), messages->atom.size);
    const uint32_t room = messages->atom.size;
    LV2_Atom_Forge_Frame sequence;
    lv2_atom_forge_sequence_head(&forge_, &sequence, 0);
    if (std::exchange(owes_answer_, false) && room > shown_.size() + 64) {
      LV2_Atom_Forge_Frame object;
      lv2_atom_forge_frame_time(&forge_, 0);
      lv2_atom_forge_object(&forge_, &object, 0, urids_.set);
      lv2_atom_forge_key(&forge_, urids_.property);
      lv2_atom_forge_urid(&forge_, urids_.image);
      lv2_atom_forge_key(&forge_, urids_.value);
      lv2_atom_forge_path(&forge_, shown_.path.data(), std::strlen(shown_.path.data()));
      lv2_atom_forge_pop(&forge_, &object);
    }
    lv2_atom_forge_pop(&forge_, &sequence);
  }

  StatSonEffect effect_;
  LV2_URID_Map* map_;
  LV2_Worker_Schedule* worker_;
  LV2_Log_Log* log_;
  LV2_Atom_Forge forge_{};
  struct {
    LV2_URID image, get, set, property, value, error;
  } urids_{};
  std::array<void*, kFirstKnob + size_t{StatSonEffect::kKnobs}> ports_{};
  Loaded shown_;
  bool owes_answer_ = false;

  std::mutex mutex_;  // never taken on the audio thread
  std::string saved_path_;
};

Plugin& plugin(LV2_Handle handle) { return *static_cast<Plugin*>(handle); }

LV2_Handle instantiate(const LV2_Descriptor* /*descriptor*/, double rate, const char* /*bundle*/,
                       const LV2_Feature* const* features) {
  try {
    return rate >= 4000 && rate <= 768000 ? new Plugin(rate, features) : nullptr;
  } catch (const std::exception&) {
    return nullptr;
  }
}

LV2_Worker_Status work(LV2_Handle handle, LV2_Worker_Respond_Function respond, LV2_Worker_Respond_Handle host,
                       uint32_t size, const void* data) {
  const auto* text = static_cast<const char*>(data);
  const std::optional<Loaded> loaded = plugin(handle).load(std::string(text, strnlen(text, size)));
  return loaded ? respond(host, loaded->size(), &*loaded) : respond(host, 1, "");
}

const void* extension(const char* uri) {
  static const LV2_Worker_Interface worker = {work,
                                              [](LV2_Handle handle, uint32_t size, const void* data) {
                                                return plugin(handle).show(data, size), LV2_WORKER_SUCCESS;
                                              },
                                              nullptr};
  static const LV2_State_Interface state = {
      [](LV2_Handle handle, LV2_State_Store_Function store, LV2_State_Handle host, uint32_t,
         const LV2_Feature* const* features) { return plugin(handle).save(store, host, features); },
      [](LV2_Handle handle, LV2_State_Retrieve_Function retrieve, LV2_State_Handle host, uint32_t,
         const LV2_Feature* const* features) { return plugin(handle).restore(retrieve, host, features); }};
  if (std::strcmp(uri, LV2_WORKER__interface) == 0) return &worker;
  return std::strcmp(uri, LV2_STATE__interface) == 0 ? &state : nullptr;
}

constexpr LV2_Descriptor kDescriptor = {
    kUri,
    instantiate,
    [](LV2_Handle handle, uint32_t port, void* data) { plugin(handle).connect(port, data); },
    [](LV2_Handle handle) { plugin(handle).activate(); },
    [](LV2_Handle handle, uint32_t samples) { plugin(handle).run(samples); },
    nullptr,
    [](LV2_Handle handle) { delete &plugin(handle); },
    extension};

}  // namespace
}  // namespace sonoreel

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(uint32_t index) {
  return index == 0 ? &sonoreel::kDescriptor : nullptr;
}
