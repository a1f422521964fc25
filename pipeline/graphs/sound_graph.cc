#include "pipeline/graphs/sound_graph.h"

#include "stages/base/flow.h"

namespace sonoreel {
namespace {

constexpr int kBlock = 1 << 14;

struct Stretch {
  Block sum;
  std::vector<Block> sends;  // one for each room
  Block own;                 // of the layer at work
};

void play(Layer& layer, Stretch& stretch) {
  stretch.own.reset(stretch.sum.start, stretch.sum.size());
  layer.instrument->render(stretch.own);
  if (!layer.channel.process(stretch.own)) return;
  layer.rests.apply(stretch.own);
  stretch.sum.add(stretch.own);
  if (layer.channel.sends()) layer.channel.send(stretch.own, stretch.sends[layer.room]);
}

}  // namespace

// What follows the layers, for the mix or for one stem. All of it is linear, so stems sum to the mix.
class SoundGraph::Bus {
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

SoundGraph::SoundGraph(std::vector<Layer>& layers, const Ensemble& ensemble, bool with_stems, Sample start)
    : layers_(layers), position_(start / kBlock * kBlock), mix_{SoundSpool(ensemble.clock().length())} {
  for (int room = 0, rooms = count(ensemble.rooms()); room < rooms; ++room)
    rooms_.emplace_back(ensemble, room, std::ranges::any_of(layers, [&](const Layer& layer) {
                          return layer.room == room && layer.channel.sends();
                        }));
  for (size_t i = 0; with_stems && i < layers.size(); ++i) {
    stem_buses_.emplace_back(ensemble, layers[i].room, layers[i].channel.sends());
    mix_.stems.emplace_back(mix_.sum.length());
  }
  if (position_ == 0) meter_.emplace(ensemble.clock().rate());
}

SoundGraph::~SoundGraph() = default;

Sample SoundGraph::lead_in(const Ensemble& ensemble) {
  double seconds = 0;
  for (const ReverbSettings& reverb : ensemble.rooms())
    seconds = std::max(seconds, 0.8 * reverb.room.seconds + reverb.room.predelay);
  return ensemble.clock().samples(seconds + 0.2);
}

void SoundGraph::play_until(Sample end, Watch& watch) {
  const Sample length = mix_.sum.length();
  // A stretch visits the layers in turn, so they sum in a fixed order, while each works on a different stretch.
  Flow<Stretch> flow(2 * thread_budget());
  for (size_t i = 0; i < layers_.size(); ++i) {
    flow.in_order([&, i](Stretch& stretch) {
      watch.stop_if_cancelled();
      play(layers_[i], stretch);
      if (stem_buses_.empty()) return;
      Block send(stretch.own.start, stretch.own.size());
      layers_[i].channel.send(stretch.own, send);
      stem_buses_[i].reverberate(send, stretch.own);
      stem_buses_[i].finish(stretch.own);
      mix_.stems[i].write(stretch.own);
    });
  }
  flow.in_order([&](Stretch& stretch) {
    for (size_t room = 0; room < rooms_.size(); ++room) rooms_[room].reverberate(stretch.sends[room], stretch.sum);
    rooms_[0].finish(stretch.sum);
  });
  flow.in_order([&](Stretch& stretch) {
    if (meter_) meter_->add(stretch.sum);
    mix_.sum.write(stretch.sum);
    watch.progress("render", Ratio{stretch.sum.end(), length}.value());
  });
  flow.run([&](Stretch& stretch, int64_t /*index*/) {
    watch.stop_if_cancelled();
    if (position_ >= std::min(end, length)) return false;
    stretch.sends.resize(rooms_.size());
    for (Block& send : stretch.sends) send.cover(position_ / kBlock, kBlock, length);
    stretch.sum.cover(position_ / kBlock, kBlock, length);
    position_ = stretch.sum.end();
    return true;
  });
}

Mix SoundGraph::finish(Watch& watch) {
  play_until(mix_.sum.length(), watch);
  if (meter_) mix_.loudness = meter_->finish();
  return std::move(mix_);
}

}  // namespace sonoreel
