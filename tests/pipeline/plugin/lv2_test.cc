#include <lv2/atom/forge.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

#include "stages/base/pitch.h"
#include "stages/base/random.h"
#include "tests/support/allocations.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

// A host of one instance, whose worker runs between blocks.
class Plugin : public Workshop {
 protected:
  enum Port : uint32_t { kLatency = 2, kControl, kNotify, kAmount, kPitchMap, kRounding = 10, kPorts = 20 };

  Plugin() { open(); }
  ~Plugin() override { plugin->cleanup(instance); }

  void open() {
    if (instance != nullptr) plugin->cleanup(instance);
    const LV2_Feature mapping{LV2_URID__map, &map};
    const LV2_Feature working{LV2_WORKER__schedule, &schedule};
    const std::array<const LV2_Feature*, 3> features = {&mapping, &working, nullptr};
    instance = plugin->instantiate(plugin, kRate, "", features.data());
    for (uint32_t port = kLatency; port < kPorts; ++port) plugin->connect_port(instance, port, &values[port]);
    plugin->connect_port(instance, kControl, messages.data());
    plugin->connect_port(instance, kNotify, answers.data());
    lv2_atom_forge_init(&forge, &map);
    send("");
    plugin->activate(instance);
  }

  // The next block will carry this path, if there is one.
  void send(const std::string& path) {
    LV2_Atom_Forge_Frame sequence;
    LV2_Atom_Forge_Frame object;
    lv2_atom_forge_set_buffer(&forge, reinterpret_cast<uint8_t*>(messages.data()), sizeof messages);
    lv2_atom_forge_sequence_head(&forge, &sequence, 0);
    if (path.empty()) return;
    lv2_atom_forge_frame_time(&forge, 0);
    lv2_atom_forge_object(&forge, &object, 0, urid(LV2_PATCH__Set));
    lv2_atom_forge_key(&forge, urid(LV2_PATCH__property));
    lv2_atom_forge_urid(&forge, urid("urn:sonoreel:statson#image"));
    lv2_atom_forge_key(&forge, urid(LV2_PATCH__value));
    lv2_atom_forge_path(&forge, path.c_str(), path.size());
  }

  // Half a second of 440 Hz, in place.
  std::vector<float> run(int block) {
    std::vector<float> sound(kRate / 2);
    for (int n = 0; n < count(sound); ++n) sound[n] = static_cast<float>(0.5 * std::sin(kTurn * 440 * n / kRate));
    for (int at = 0; at < count(sound); at += block) {
      for (const uint32_t port : {0, 1}) plugin->connect_port(instance, port, &sound[at]);
      reinterpret_cast<LV2_Atom*>(answers.data())->size = sizeof answers - sizeof(LV2_Atom);
      allocations = &allocated;
      plugin->run(instance, std::min(block, count(sound) - at));
      allocations = nullptr;
      send("");
      if (!job.empty()) work();
    }
    return sound;
  }
  double pitch() { return strongest_hz(Samples(run(512)).subspan(kRate / 5), 100, 2000); }

  void work() {
    const auto respond = [](void* host, uint32_t size, const void* data) {
      auto& self = *static_cast<Plugin*>(host);
      allocations = &self.allocated;
      const LV2_Worker_Status status = self.worker->work_response(self.instance, size, data);
      allocations = nullptr;
      return status;
    };
    worker->work(instance, respond, this, job.size(), job.data());
    job.clear();
  }

  LV2_URID urid(const std::string& uri) { return urids.try_emplace(uri, urids.size() + 1).first->second; }

  const LV2_Descriptor* plugin = lv2_descriptor(0);
  const LV2_Worker_Interface* worker =
      static_cast<const LV2_Worker_Interface*>(plugin->extension_data(LV2_WORKER__interface));
  const LV2_State_Interface* state =
      static_cast<const LV2_State_Interface*>(plugin->extension_data(LV2_STATE__interface));
  LV2_Handle instance = nullptr;
  std::map<std::string, LV2_URID> urids;
  LV2_URID_Map map{this, [](void* host, const char* uri) { return static_cast<Plugin*>(host)->urid(uri); }};
  std::string job = [] {
    std::string room;
    room.reserve(4096);
    return room;
  }();
  LV2_Worker_Schedule schedule{&job, [](void* text, uint32_t size, const void* data) {
                                 return static_cast<std::string*>(text)->assign(static_cast<const char*>(data), size),
                                        LV2_WORKER_SUCCESS;
                               }};
  LV2_Atom_Forge forge{};
  std::array<uint64_t, 1024> messages{};
  std::array<uint64_t, 1024> answers{};
  // The description's defaults.
  std::array<float, kPorts> values = {0, 0, 0, 0, 0, 0.5, 4, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0};
  int allocated = 0;
};

TEST_F(Plugin, TheSoundIsTheSameAtAnyBlockSizeAndNothingIsAllocated) {
  values[kAmount] = 0.9F;
  values[kRounding] = 3;
  const std::vector<float> whole = run(kRate);
  EXPECT_NEAR(strongest_hz(Samples(whole).subspan(kRate / 5), 100, 2000), note_hz(79), 0.05);
  for (const int block : {1, 7, 64, 513, 4096}) {
    open();
    EXPECT_TRUE(run(block) == whole) << block;
  }
  EXPECT_EQ(allocated, 0);
  // It reaches half its level when the latency says.
  EXPECT_NEAR(rises(whole, 0.005).at(0) * kRate, values[kLatency], 300);
}

TEST_F(Plugin, AnImageIsLoadedAsideKeptInTheStateAndOutlastsABadOne) {
  paint("pale.ppm", 8, 8, [](int, double, double) { return grey(0.8); });
  write("bad.png", "no picture");
  const double raised = 440 * std::exp2(0.6);
  EXPECT_NEAR(pitch(), 440, 0.2);
  for (const char* image : {"pale.ppm", "bad.png", "missing.png"}) {
    send(image);
    EXPECT_NEAR(pitch(), raised, 0.2) << image;
  }
  EXPECT_EQ(allocated, 0);

  std::pair<std::string, uint32_t> saved;
  const auto store = [](void* to, uint32_t, const void* value, size_t size, uint32_t type, uint32_t) {
    *static_cast<decltype(saved)*>(to) = {std::string(static_cast<const char*>(value), size), type};
    return LV2_STATE_SUCCESS;
  };
  const auto retrieve = [](void* from, uint32_t, size_t* size, uint32_t* type, uint32_t*) -> const void* {
    const auto& kept = *static_cast<decltype(saved)*>(from);
    return *size = kept.first.size(), *type = kept.second, kept.first.data();
  };
  ASSERT_EQ(state->save(instance, store, &saved, 0, nullptr), LV2_STATE_SUCCESS);
  open();
  ASSERT_EQ(state->restore(instance, retrieve, &saved, 0, nullptr), LV2_STATE_SUCCESS);
  EXPECT_NEAR(pitch(), raised, 0.2);
}

TEST_F(Plugin, WildPortsGiveAFiniteSound) {
  Random random(16);
  for (int round = 0; round < 12; ++round) {
    for (uint32_t port = kAmount; port < kPorts; ++port)
      values[port] =
          random.chance(0.1) ? NAN : static_cast<float>(random.between(-1, 1) * std::pow(10, random.between(0, 6)));
    for (const float sample : run(1000)) ASSERT_LT(std::abs(sample), 4);
  }
}

TEST_F(Plugin, ARealHostPlaysItAndItsDescriptionIsValid) {
  const std::string said = ok("lv2_validate " SONOREEL_BUILD "/lv2/sonoreel.lv2/*.ttl 2>&1");
  EXPECT_THAT(said, HasSubstr("Found 0 errors"));
  if (!SONOREEL_PLAIN_BUILD) GTEST_SKIP() << "the host is not built as the plug-in is";
  ffmpeg("-f lavfi -i sine=f=440:d=1:r=48000 in.wav");
  ok("LV2_PATH=" SONOREEL_BUILD "/lv2 lv2apply -i in.wav -o out.wav -c amount 1 urn:sonoreel:statson");
  EXPECT_NEAR(strongest_hz(part(sound_of("out.wav"), 0.2, 1), 100, 2000), 880, 0.2);
}

}  // namespace
}  // namespace sonoreel::test
