#include "pipeline/graphs/sound_graph.h"

#include "stages/base/flow.h"

namespace sonoreel {
namespace {

constexpr int kBlock = 1 << 14;

// What follows the layers, for the mix or for one stem. All of it is linear, so stems sum to the mix.
class Bus {
 public:
  Bus(const Ensemble& ensemble, bool reverberates)
      : rate_(ensemble.clock().rate()),
        settings_(ensemble.top()),
        removes_offset_(OutputSettings(ensemble.top()).loudness.has_value()),
        silences_(ensemble.silences()) {
    if (reverberates) reverb_.emplace(settings_.room, rate_);
  }

  void process(Block& dry, Block& send) {
    if (reverb_) {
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
  Block send;
  Block own;  // of the layer at work
};

void play(Layer& layer, Stretch& stretch) {
  stretch.own.reset(stretch.sum.start, stretch.sum.size());
  layer.instrument->render(stretch.own);
  layer.channel.process(stretch.own);
  layer.rests.apply(stretch.own);
  stretch.sum.add(stretch.own);
  if (layer.channel.sends()) layer.channel.send(stretch.own, stretch.send);
}

void keep_stem(const Layer& layer, Block& own, Bus& bus, SoundSpool& stem) {
  Block send(own.start, own.size());
  layer.channel.send(own, send);
  bus.process(own, send);
  stem.write(own);
}

}  // namespace

Mix render(std::vector<Layer>& layers, const Ensemble& ensemble, bool with_stems, Watch& watch) {
  const Sample length = ensemble.clock().length();
  Mix mix{SoundSpool(length)};
  Bus bus(ensemble, std::ranges::any_of(layers, [](const Layer& layer) { return layer.channel.sends(); }));
  std::vector<Bus> stem_buses;
  LoudnessMeter meter(ensemble.clock().rate());

  // A stretch visits the layers in turn, so they sum in a fixed order, while each works on a different stretch.
  Flow<Stretch> flow(2 * thread_budget());
  for (size_t i = 0; i < layers.size(); ++i) {
    if (with_stems) {
      stem_buses.emplace_back(ensemble, layers[i].channel.sends());
      mix.stems.emplace_back(length);
    }
    flow.in_order([&, i](Stretch& stretch) {
      watch.stop_if_cancelled();
      play(layers[i], stretch);
      if (with_stems) keep_stem(layers[i], stretch.own, stem_buses[i], mix.stems[i]);
    });
  }
  flow.in_order([&](Stretch& stretch) { bus.process(stretch.sum, stretch.send); });
  flow.in_order([&](Stretch& stretch) {
    meter.add(stretch.sum);
    mix.sum.write(stretch.sum);
    watch.progress("render", Ratio{stretch.sum.end(), length}.value());
  });
  flow.run([&](Stretch& stretch, int64_t index) {
    watch.stop_if_cancelled();
    stretch.send.cover(index, kBlock, length);
    return stretch.sum.cover(index, kBlock, length);
  });
  mix.loudness = meter.finish();
  return mix;
}

}  // namespace sonoreel
