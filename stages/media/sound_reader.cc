#include "stages/media/sound_reader.h"

#include "stages/media/demuxer.h"

extern "C" {
#include <libswresample/swresample.h>
}

namespace sonoreel {
namespace {

// Lays decoded frames on the clock. They run on from each other until their timestamps say otherwise.
class SoundPlacer {
 public:
  SoundPlacer(const Clock& clock, std::string path) : clock_(clock), path_(std::move(path)), sound_(clock.length()) {}

  void place(AVFrame& frame, std::optional<double> time) {
    // Containers round timestamps to as much as a millisecond, and capture devices jitter by more.
    constexpr double kSlack = 0.01;
    if (frame.sample_rate <= 0 || frame.ch_layout.nb_channels <= 0) return;
    const Format format{frame.format, frame.sample_rate, frame.ch_layout.nb_channels};
    if (!resampler_ || format != format_ || (time && std::abs(*time - expected_) > kSlack)) {
      flush();
      expected_ = time.value_or(expected_);
      position_ = clock_.samples(std::clamp(expected_, -1e9, 1e9));
      format_ = format;
      restart(frame);
    }
    convert(const_cast<const uint8_t**>(frame.extended_data), frame.nb_samples);
    expected_ += 1.0 * frame.nb_samples / frame.sample_rate;
  }

  bool is_past_end() const { return position_ > clock_.length() + clock_.rate(); }
  bool heard_anything() const { return resampler_ != nullptr; }

  SoundSpool finish() {
    flush();
    return std::move(sound_);
  }

 private:
  using Format = std::array<int, 3>;

  void restart(AVFrame& frame) {
    if (frame.ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
      av_channel_layout_default(&frame.ch_layout, frame.ch_layout.nb_channels);
    AVChannelLayout stereo{};
    av_channel_layout_default(&stereo, 2);
    SwrContext* resampler = nullptr;
    swr_alloc_set_opts2(&resampler, &stereo, AV_SAMPLE_FMT_FLTP, clock_.rate(), &frame.ch_layout,
                        static_cast<AVSampleFormat>(frame.format), frame.sample_rate, 0, nullptr);
    resampler_ = av::own(resampler);
    av::check(swr_init(resampler), path_, "fold its sound down to stereo");
  }

  void flush() {
    if (resampler_) convert(nullptr, 0);
  }

  void convert(const uint8_t** input, int samples) {
    Block block(position_, std::max(0, swr_get_out_samples(resampler_.get(), samples)));
    uint8_t* planes[] = {reinterpret_cast<uint8_t*>(block.left()), reinterpret_cast<uint8_t*>(block.right())};
    const int made = std::max(0, swr_convert(resampler_.get(), planes, block.size(), input, samples));
    for (auto& channel : block.channels) {
      channel.resize(made);
      for (float& value : channel) value = std::abs(value) < 1000 ? value : 0;  // a float file can hold anything
    }
    sound_.write(block);
    position_ += made;
  }

  const Clock& clock_;
  std::string path_;
  SoundSpool sound_;
  av::Owned<SwrContext> resampler_;
  Format format_{};
  double expected_ = 0;
  Sample position_ = 0;
};

std::vector<const AVStream*> sound_tracks(const Demuxer& demuxer) {
  std::vector<const AVStream*> tracks(demuxer.streams().begin(), demuxer.streams().end());
  std::erase_if(tracks, [](const AVStream* stream) { return stream->codecpar->codec_type != AVMEDIA_TYPE_AUDIO; });
  return tracks;
}

std::optional<SoundSpool> read_track(const Demuxer& probed, int number, const Clock& clock,
                                     std::optional<double> origin, const Watch& watch) {
  Demuxer demuxer(probed.path(), &probed);
  const std::vector<const AVStream*> tracks = sound_tracks(demuxer);
  if (number > count(tracks)) return {};
  const AVStream& stream = *tracks[number - 1];
  const auto decoder = av::open_decoder(*stream.codecpar, stream.time_base, 1);
  if (!decoder) return {};
  demuxer.keep_only({&stream.index, 1});
  SoundPlacer placer(clock, demuxer.path());
  const auto packet = av::own(av_packet_alloc());
  const auto frame = av::own(av_frame_alloc());
  for (bool more = true; more;) {
    watch.stop_if_cancelled();
    more = !placer.is_past_end() && demuxer.read(*packet);
    if (more && packet->size == 0) continue;
    av::decode(*decoder, more ? packet.get() : nullptr, *frame, [&](AVFrame& ready) {
      if (ready.best_effort_timestamp == AV_NOPTS_VALUE) return placer.place(ready, {});
      double time = static_cast<double>(ready.best_effort_timestamp) * av_q2d(stream.time_base);
      // FFmpeg 5 drops the priming of the first Opus frame without moving the frame's time past it.
      const bool primed = decoder->codec_id == AV_CODEC_ID_OPUS && !placer.heard_anything() &&
                          ready.best_effort_timestamp == packet->pts;
      if (primed) time += stream.codecpar->initial_padding / 48000.0;
      if (!origin) origin = time;
      placer.place(ready, time - *origin);
    });
  }
  if (!placer.heard_anything()) return {};
  return placer.finish();
}

std::optional<Recording> read_main_track(const Demuxer& demuxer, const Clock& clock, std::optional<double> origin,
                                         const Watch& watch) {
  const std::vector<const AVStream*> tracks = sound_tracks(demuxer);
  std::optional<Recording> silence;
  for (const int flag : {AV_DISPOSITION_DEFAULT, 0}) {
    for (int number = 1; number <= count(tracks); ++number) {
      if ((tracks[number - 1]->disposition & AV_DISPOSITION_DEFAULT) != flag) continue;
      auto sound = read_track(demuxer, number, clock, origin, watch);
      if (!sound) continue;
      if (sound->is_audible()) return Recording{std::move(*sound), number};
      silence = Recording{std::move(*sound), number};
    }
  }
  return silence;
}

void add_to(SoundSpool& sum, const SoundSpool& sound) {
  Block total;
  for (int64_t index = 0; total.cover(index, 1 << 16, sum.length()); ++index) {
    Block part(total.start, total.size());
    sum.read(total);
    sound.read(part);
    total.add(part);
    sum.write(total);
  }
}

}  // namespace

std::optional<Recording> read_sound(const std::string& path, const std::vector<int>& tracks, const Clock& clock,
                                    std::optional<double> origin, const Watch& watch) {
  const Demuxer demuxer(path);
  if (tracks.empty()) return read_main_track(demuxer, clock, origin, watch);
  Recording recording{SoundSpool(clock.length()), tracks[0]};
  for (const int number : tracks) {
    const auto sound = read_track(demuxer, number, clock, origin, watch);
    if (!sound) throw Error("{}: FFmpeg cannot decode its sound track {}; leave it out of output.tracks", path, number);
    add_to(recording.sound, *sound);
  }
  return recording;
}

}  // namespace sonoreel
