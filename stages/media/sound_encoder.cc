#include "stages/media/sound_encoder.h"

#include "stages/base/flow.h"
#include "stages/dsp/peak_meter.h"
#include "stages/media/track.h"

namespace sonoreel {
namespace {

struct Recipe {
  const char* encoder;
  AVSampleFormat format;
};

Recipe recipe_for(SoundCodec codec, SampleFormat samples) {
  if (codec == SoundCodec::kAac) return {"aac", AV_SAMPLE_FMT_FLTP};
  if (codec == SoundCodec::kOpus) return {"libopus", AV_SAMPLE_FMT_FLT};
  if (samples == SampleFormat::kFloat) return {"pcm_f32le", AV_SAMPLE_FMT_FLT};
  const bool flac = codec == SoundCodec::kFlac;
  if (samples == SampleFormat::kInt16) return {flac ? "flac" : "pcm_s16le", AV_SAMPLE_FMT_S16};
  return {flac ? "flac" : "pcm_s24le", AV_SAMPLE_FMT_S32};
}

av::Owned<AVCodecContext> open_encoder(const FinishedSound& sound, SoundCodec codec) {
  av::quiet_log();
  const Recipe recipe = recipe_for(codec, sound.format);
  const AVCodec* found = avcodec_find_encoder_by_name(recipe.encoder);
  if (found == nullptr) throw Error("this FFmpeg has no {} encoder; choose another container", recipe.encoder);
  auto encoder = av::own(avcodec_alloc_context3(found));
  encoder->sample_fmt = recipe.format;
  encoder->sample_rate = sound.rate;
  encoder->time_base = {1, sound.rate};
  encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER | AV_CODEC_FLAG_BITEXACT;
  av_channel_layout_default(&encoder->ch_layout, 2);
  if (recipe.format == AV_SAMPLE_FMT_S32) encoder->bits_per_raw_sample = 24;
  av::Options options;
  if (codec == SoundCodec::kOpus) encoder->bit_rate = 192000;
  if (codec == SoundCodec::kFlac) encoder->compression_level = 1;
  if (codec == SoundCodec::kAac) {
    encoder->bit_rate = 192000;
    // At this rate the tools that save bits only cost time, and noise substitution adds to the peaks.
    options.set("aac_coder", "fast").set("aac_pns", "0").set("aac_is", "0").set("aac_ms", "0").set("aac_tns", "0");
  }
  av::check(avcodec_open2(encoder.get(), found, options.get()), recipe.encoder, "start the encoder");
  return encoder;
}

void fill(AVFrame& frame, const Block& block, int offset, SampleFormat format) {
  for (int c = 0; c < 2; ++c) {
    const float* in = &block.channels[c][offset];
    for (int n = 0; n < frame.nb_samples; ++n) {
      switch (frame.format) {
        case AV_SAMPLE_FMT_FLTP:
          reinterpret_cast<float*>(frame.data[c])[n] = in[n];
          break;
        case AV_SAMPLE_FMT_FLT:
          reinterpret_cast<float*>(frame.data[0])[2 * n + c] = in[n];
          break;
        case AV_SAMPLE_FMT_S16:
          reinterpret_cast<int16_t*>(frame.data[0])[2 * n + c] = static_cast<int16_t>(to_integer(in[n], format) >> 16);
          break;
        default:
          reinterpret_cast<int32_t*>(frame.data[0])[2 * n + c] = to_integer(in[n], format);
      }
    }
  }
}

int frame_size(const AVCodecContext& encoder) { return encoder.frame_size > 0 ? encoder.frame_size : 1024; }

void encode_block(AVCodecContext& encoder, const Block& block, SampleFormat format, Packets& packets) {
  for (int offset = 0; offset < block.size(); offset += frame_size(encoder)) {
    const auto frame = av::own(av_frame_alloc());
    frame->format = encoder.sample_fmt;
    frame->nb_samples = std::min(frame_size(encoder), block.size() - offset);
    frame->pts = block.start + offset;
    av_channel_layout_default(&frame->ch_layout, 2);
    if (av_frame_get_buffer(frame.get(), 0) < 0) throw std::bad_alloc();
    fill(*frame, block, offset, format);
    encode(encoder, frame.get(), packets);
  }
}

// An AAC frame depends only on the sound around it, so stretches are encoded side by side, each by a fresh encoder
// that first runs in on some of the sound before it.
Packets encode_aac_stretch(const FinishedSound& sound, Sample start, Sample end) {
  constexpr Sample kFrame = 1024;
  const Sample first = std::max<Sample>(0, start - 12 * kFrame);
  Block block(first, static_cast<int>(std::min(end + 3 * kFrame, sound.length) - first));
  sound.source(block);
  const auto encoder = open_encoder(sound, SoundCodec::kAac);
  Packets packets;
  encode_block(*encoder, block, sound.format, packets);
  encode(*encoder, nullptr, packets);
  std::erase_if(packets, [&](const auto& packet) {
    return (start > 0 && packet->pts < start) || (end < sound.length && packet->pts >= end);
  });
  return packets;
}

// Decodes a lossy stream as a player would, to find its true peak.
class Monitor {
 public:
  explicit Monitor(const Track& track) : decoder_(av::open_decoder(track.parameters(), track.time_base(), 1)) {
    if (!decoder_ || decoder_->sample_fmt != AV_SAMPLE_FMT_FLTP)
      throw Error("this FFmpeg cannot decode the score to check its peaks");
  }

  void add(const AVPacket* packet) {
    av::decode(*decoder_, packet, *frame_, [&](const AVFrame& ready) {
      for (int c = 0; c < 2; ++c) meter_.add(c, reinterpret_cast<const float*>(ready.data[c]), ready.nb_samples);
    });
  }

  float finish() {
    add(nullptr);
    return meter_.finish();
  }

 private:
  av::Owned<AVCodecContext> decoder_;
  av::Owned<AVFrame> frame_ = av::own(av_frame_alloc());
  PeakMeter meter_;
};

struct Stretch {
  Block block;
  Packets packets;
};

}  // namespace

EncodedSound encode_sound(const FinishedSound& sound, SoundCodec codec, Watch& watch) {
  const auto encoder = open_encoder(sound, codec);
  const bool side_by_side = codec == SoundCodec::kAac;
  const int length = frame_size(*encoder) * (side_by_side ? 256 : 32);
  auto track = std::make_shared<Track>();
  track->describe(*encoder);
  std::optional<Monitor> monitor;
  if (is_lossy(codec)) monitor.emplace(*track);
  const auto store = [&](Packets& packets) {
    for (const auto& packet : packets) {
      track->append(*packet);
      if (monitor) monitor->add(packet.get());
    }
    packets.clear();
  };
  Flow<Stretch>(thread_budget() + 1)
      .in_parallel([&](Stretch& stretch) {
        if (!side_by_side) return sound.source(stretch.block);
        stretch.packets = encode_aac_stretch(sound, stretch.block.start, stretch.block.end());
      })
      .in_order([&](Stretch& stretch) {
        if (!side_by_side) encode_block(*encoder, stretch.block, sound.format, stretch.packets);
        store(stretch.packets);
        watch.progress("encode", Ratio{stretch.block.end(), sound.length}.value());
      })
      .run([&](Stretch& stretch, int64_t index) {
        watch.stop_if_cancelled();
        return stretch.block.cover(index, length, sound.length);
      });
  Packets last;
  if (!side_by_side) encode(*encoder, nullptr, last);
  store(last);
  track->describe(*encoder);
  return {track, monitor ? monitor->finish() : 0};
}

}  // namespace sonoreel
