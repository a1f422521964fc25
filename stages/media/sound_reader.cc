#include "stages/media/sound_reader.h"

#include <set>

#include "stages/media/fold.h"
#include "stages/media/sound_decoder.h"

extern "C" {
#include <libswresample/swresample.h>
}

namespace sonoreel {
namespace {

// Lays a track's frames on the clock, and adds them to a recording.
class SoundPlacer {
 public:
  SoundPlacer(const Clock& clock, Recording& recording) : clock_(clock), recording_(recording) {}

  void place(const Block& block, int rate, const SoundSteadier::Verdict& verdict) {
    if (rate != rate_ || verdict.jump != 0) restart(rate, verdict.jump);
    // Drift is made up over a couple of seconds, and never so fast that the pitch would be heard to move.
    const Sample span = Sample{2} * clock_.rate();
    const Sample extra = std::clamp(clock_.samples(verdict.drift), -span / 200, span / 200);
    if (extra != 0 || stretches_) {
      swr_set_compensation(resampler_.get(), static_cast<int>(extra), static_cast<int>(span));
      stretches_ = true;
    }
    std::array planes = {reinterpret_cast<const uint8_t*>(block.channels[0].data()),
                         reinterpret_cast<const uint8_t*>(block.channels[1].data())};
    convert(planes.data(), block.size());
    unstretched_ += 1.0 * block.size() / rate;
  }

  // The seconds that following drift has added.
  double stretch() const {
    return resampler_ ? clock_.seconds(position_ + swr_get_delay(resampler_.get(), clock_.rate())) - unstretched_ : 0;
  }

  void flush() {
    if (resampler_) convert(nullptr, 0);
  }

 private:
  void restart(int rate, double jump) {
    const double stretched = stretch();
    flush();
    unstretched_ += jump;
    position_ = clock_.samples(unstretched_ + stretched);
    rate_ = rate;
    stretches_ = false;
    AVChannelLayout stereo{};
    av_channel_layout_default(&stereo, 2);
    SwrContext* resampler = nullptr;
    swr_alloc_set_opts2(&resampler, &stereo, AV_SAMPLE_FMT_FLTP, clock_.rate(), &stereo, AV_SAMPLE_FMT_FLTP, rate, 0,
                        nullptr);
    resampler_ = av::own(resampler);
    av::check(swr_init(resampler), fmt::format("sound at {} Hz", rate), "resample it");
  }

  void convert(const uint8_t** input, int samples) {
    Block block(position_, std::max(0, swr_get_out_samples(resampler_.get(), samples)) + 64);
    std::array planes = {reinterpret_cast<uint8_t*>(block.left()), reinterpret_cast<uint8_t*>(block.right())};
    const int made = std::max(0, swr_convert(resampler_.get(), planes.data(), block.size(), input, samples));
    for (auto& channel : block.channels) channel.resize(made);
    position_ += made;

    constexpr float kAudible = 0.001F;
    if ((block.start < 0 || block.end() > clock_.length()) && block.peak() > kAudible) {
      recording_.before = std::max(recording_.before, clock_.seconds(-block.start));
      recording_.after = std::max(recording_.after, clock_.seconds(block.end() - clock_.length()));
    }
    // Where a track steps back, what it has just said stands.
    Block fresh(std::max(block.start, written_),
                static_cast<int>(std::max<Sample>(0, block.end() - std::max(block.start, written_))));
    if (fresh.size() == 0) return;
    if (!recording_.tracks.empty()) recording_.sound.read(fresh);
    fresh.add(block);
    recording_.sound.write(fresh);
    written_ = fresh.end();
  }

  const Clock& clock_;
  Recording& recording_;
  av::Owned<SwrContext> resampler_;
  int rate_ = 0;
  bool stretches_ = false;
  double unstretched_ = 0;  // where the next frame would start
  Sample position_ = 0;
  Sample written_ = INT64_MIN;
};

class SoundReader {
 public:
  SoundReader(const std::string& path, const Clock& clock, std::optional<double> origin, const Watch& watch)
      : demuxer_(path), clock_(clock), origin_(origin), watch_(watch) {
    std::ranges::copy_if(demuxer_.streams(), std::back_inserter(streams_),
                         [](const AVStream* stream) { return stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO; });
  }

  // Its tracks are those that could be decoded.
  Recording read(const std::vector<int>& numbers) const {
    Recording recording{SoundSpool(clock_.length())};
    const bool placed = has_both_sides(numbers);
    for (const int number : numbers) {
      if (number > count(streams_)) continue;
      SoundDecoder decoder(demuxer_, streams_[number - 1]->index, origin_, watch_);
      SoundPlacer placer(clock_, recording);
      const ChannelGains mono = gains_of(placed ? label(number) : AV_CHAN_FRONT_CENTER);
      bool decoded = false;
      while (const AVFrame* frame = decoder.read(placer.stretch())) {
        placer.place(fold(*frame, mono), frame->sample_rate, decoder.verdict());
        decoded = true;
        // With no origin, the file is not the film's, and what follows the film's end is of no interest.
        if (!origin_ && recording.after > 0) break;
      }
      placer.flush();
      if (decoded) recording.tracks.push_back(number);
    }
    return recording;
  }

  bool hears_anything() const {
    for (const AVStream* stream : streams_) {
      SoundDecoder decoder(demuxer_, stream->index, origin_, watch_);
      while (const AVFrame* frame = decoder.read(0)) {
        if (fold(*frame, gains_of(AV_CHAN_FRONT_CENTER)).peak() > SoundSpool::kFaintest) return true;
      }
    }
    return false;
  }

  std::optional<Recording> read_main() const {
    std::optional<Recording> silence;
    for (const int flag : {AV_DISPOSITION_DEFAULT, 0}) {
      for (const std::vector<int>& group : groups()) {
        if ((streams_[group[0] - 1]->disposition & AV_DISPOSITION_DEFAULT) != flag) continue;
        Recording recording = read(group);
        if (recording.sound.is_audible()) return recording;
        if (!recording.tracks.empty()) silence = std::move(recording);
      }
    }
    return silence;
  }

 private:
  AVChannel label(int number) const {
    return number <= count(streams_) ? label_of(*streams_[number - 1]) : AV_CHAN_NONE;
  }

  bool has_both_sides(const std::vector<int>& numbers) const {
    const auto has = [&](ChannelGains side) {
      return std::ranges::any_of(numbers, [&](int number) { return gains_of(label(number)) == side; });
    };
    return has({1, 0}) && has({0, 1});
  }

  // Each track alone, but for runs of mono ones that are a speaker each.
  std::vector<std::vector<int>> groups() const {
    std::vector<std::vector<int>> all;
    for (int first = 1; first <= count(streams_); first += count(all.back())) {
      std::vector<int> run;
      std::set<AVChannel> speakers;
      for (int number = first; label(number) != AV_CHAN_NONE && speakers.insert(label(number)).second; ++number) {
        // A downmix follows the tracks that it was made of.
        if (label(number) == AV_CHAN_STEREO_LEFT && has_both_sides(run)) break;
        run.push_back(number);
      }
      all.push_back(has_both_sides(run) ? run : std::vector{first});
    }
    return all;
  }

  Demuxer demuxer_;
  const Clock& clock_;
  std::optional<double> origin_;
  const Watch& watch_;
  std::vector<const AVStream*> streams_;
};

}  // namespace

std::optional<Recording> read_sound(const std::string& path, const std::vector<int>& tracks, const Clock& clock,
                                    std::optional<double> origin, const Watch& watch) {
  const SoundReader reader(path, clock, origin, watch);
  if (tracks.empty()) return reader.read_main();
  Recording recording = reader.read(tracks);
  if (recording.tracks == tracks) return recording;
  throw Error("{}: FFmpeg cannot decode its sound track {}; leave it out of output.tracks", path,
              *std::ranges::mismatch(tracks, recording.tracks).in1);
}

bool has_audible_sound(const std::string& path, const Watch& watch) {
  return SoundReader(path, Clock(), {}, watch).hears_anything();
}

}  // namespace sonoreel
