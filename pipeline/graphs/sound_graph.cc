#include "pipeline/graphs/sound_graph.h"

#include "stages/base/flow.h"

namespace sonoreel {
namespace {

constexpr int kBlock = 1 << 14;

// What follows the layers, for the mix or for one stem. All of it is linear, so stems sum to the mix.
class Bus {
 public:
  Bus(const Ensemble& ensemble, int room, bool reverberates)
      : rate_(ensemble.clock().rate()),
        settings_(ensemble.rooms()[room]),
        removes_offset_(OutputSettings(ensemble.top()).loudness.has_value()),
        silences_(ensemble.silences()) {
    if (reverberates) reverb_.emplace(settings_.room, rate_);
  }

  // Adds the reverberation of `send` to `dry`.
  void reverberate(Block& send, Block& dry) {
    if (!reverb_) return;
    // A silence empties the room, and nothing enters it until the silence is over.
    silences_.apply(send);
    low_cut_.process(send, 0, send.size(), settings_.highpass / rate_);
    for (Sample at = send.start; at < send.end();) {
      const Sample silence = silences_.next(at);
      const Sample end = std::min(silence, send.end());
      reverb_->process(send, static_cast<int>(at - send.start), static_cast<int>(end - at));
      if (end == silence) reverb_.emplace(settings_.room, rate_);
      at = end;
    }
    dry.add(send, static_cast<float>(from_db(settings_.gain)));
  }

  void finish(Block& dry) {
    if (removes_offset_) offset_filter_.process(dry, 0, dry.size(), 5.0 / rate_);
    silences_.apply(dry);
  }

 private:
  int rate_;
  ReverbSettings settings_;
  bool removes_offset_;
  const Rests& silences_;
  std::optional<Reverb> reverb_;
  ToneFilter low_cut_{ToneFilter::Pass::kHigh};
  ToneFilter offset_filter_{ToneFilter::Pass::kHigh};
};

struct Stretch {
  Block sum;
  std::vector<Block> sends;  // one for each room
  Block own;                 // of the layer at work
};

void play(Layer& layer, Stretch& stretch) {
  stretch.own.reset(stretch.sum.start, stretch.sum.size());
  layer.instrument->render(stretch.own);
  layer.channel.process(stretch.own);
  layer.rests.apply(stretch.own);
  stretch.sum.add(stretch.own);
  if (layer.channel.sends()) layer.channel.send(stretch.own, stretch.sends[layer.room]);
}

void keep_stem(const Layer& layer, Block& own, Bus& bus, SoundSpool& stem) {
  Block send(own.start, own.size());
  layer.channel.send(own, send);
  bus.reverberate(send, own);
  bus.finish(own);
  stem.write(own);
}

}  // namespace

Mix render(std::vector<Layer>& layers, const Ensemble& ensemble, bool with_stems, Watch& watch) {
  const Sample length = ensemble.clock().length();
  Mix mix{SoundSpool(length)};
  std::vector<Bus> buses;
  for (int room = 0, rooms = count(ensemble.rooms()); room < rooms; ++room)
    buses.emplace_back(ensemble, room, std::ranges::any_of(layers, [&](const Layer& layer) {
                         return layer.room == room && layer.channel.sends();
                       }));
  std::vector<Bus> stem_buses;
  LoudnessMeter meter(ensemble.clock().rate());

  // A stretch visits the layers in turn, so they sum in a fixed order, while each works on a different stretch.
  Flow<Stretch> flow(2 * thread_budget());
  for (size_t i = 0; i < layers.size(); ++i) {
    if (with_stems) {
      stem_buses.emplace_back(ensemble, layers[i].room, layers[i].channel.sends());
      mix.stems.emplace_back(length);
    }
    flow.in_order([&, i](Stretch& stretch) {
      watch.stop_if_cancelled();
      play(layers[i], stretch);
      if (with_stems) keep_stem(layers[i], stretch.own, stem_buses[i], mix.stems[i]);
    });
  }
  flow.in_order([&](Stretch& stretch) {
    for (size_t room = 0; room < buses.size(); ++room) buses[room].reverberate(stretch.sends[room], stretch.sum);
    buses[0].finish(stretch.sum);
  });
  flow.in_order([&](Stretch& stretch) {
    meter.add(stretch.sum);
    mix.sum.write(stretch.sum);
    watch.progress("render", Ratio{stretch.sum.end(), length}.value());
  });
  flow.run([&](Stretch& stretch, int64_t index) {
    watch.stop_if_cancelled();
    stretch.sends.resize(buses.size());
    for (Block& send : stretch.sends) send.cover(index, kBlock, length);
    return stretch.sum.cover(index, kBlock, length);
  });
  mix.loudness = meter.finish();
  return mix;
}

}  // namespace sonoreel
