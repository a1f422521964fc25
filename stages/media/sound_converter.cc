#include "stages/media/sound_converter.h"

#include "stages/base/numbers.h"
#include "stages/media/sound_decoder.h"

extern "C" {
#include <libswresample/swresample.h>
}

namespace sonoreel {
namespace {

AVSampleFormat packed(int format) { return av_get_packed_sample_fmt(static_cast<AVSampleFormat>(format)); }

// Null if the encoder does not take the track's channels or its rate.
av::Owned<AVCodecContext> open_encoder(const AVCodecParameters& source, AVCodecID codec) {
  auto encoder = av::own(avcodec_alloc_context3(avcodec_find_encoder(codec)));
  const bool narrow = packed(source.format) == AV_SAMPLE_FMT_U8 || packed(source.format) == AV_SAMPLE_FMT_S16;
  encoder->sample_fmt = narrow ? AV_SAMPLE_FMT_S16 : packed(source.format);
  if (codec == AV_CODEC_ID_ALAC) encoder->sample_fmt = av_get_planar_sample_fmt(encoder->sample_fmt);
  encoder->bits_per_raw_sample = narrow ? 16 : source.bits_per_raw_sample;
  encoder->sample_rate = source.sample_rate;
  encoder->time_base = {1, source.sample_rate};
  encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER | AV_CODEC_FLAG_BITEXACT;
  av_channel_layout_copy(&encoder->ch_layout, &source.ch_layout);
  // These two always have a layout. For more than two channels it has to be the track's own.
  const bool labels = codec == AV_CODEC_ID_ALAC || codec == AV_CODEC_ID_FLAC;
  if (labels && source.ch_layout.nb_channels <= 2)
    av_channel_layout_default(&encoder->ch_layout, source.ch_layout.nb_channels);
  if (labels && encoder->ch_layout.order != AV_CHANNEL_ORDER_NATIVE) return nullptr;
  if (codec == AV_CODEC_ID_ALAC && encoder->ch_layout.u.mask == AV_CH_LAYOUT_5POINT1)
    encoder->ch_layout.u.mask = AV_CH_LAYOUT_5POINT1_BACK;
  return avcodec_open2(encoder.get(), nullptr, nullptr) < 0 ? nullptr : std::move(encoder);
}

class SoundConverter {
 public:
  SoundConverter(const AVCodecParameters& source, AVCodecID codec, std::string path)
      : path_(std::move(path)), encoder_(open_encoder(source, codec)) {}

  // False if the frame could not be taken as it is.
  bool add(const AVFrame& frame, double jump) {
    const int channels = encoder_->ch_layout.nb_channels;
    const bool same = frame.sample_rate == encoder_->sample_rate && frame.ch_layout.nb_channels == channels;
    if (const std::array form = {frame.format, frame.sample_rate, frame.ch_layout.nb_channels}; form != form_) {
      if (resampler_) drain(true);
      form_ = form;
      SwrContext* resampler = nullptr;
      // With as many channels, they are left as they are whatever their labels.
      auto* layout = const_cast<AVChannelLayout*>(frame.ch_layout.nb_channels == channels ? &encoder_->ch_layout
                                                                                          : &frame.ch_layout);
      swr_alloc_set_opts2(&resampler, &encoder_->ch_layout, encoder_->sample_fmt, encoder_->sample_rate, layout,
                          static_cast<AVSampleFormat>(frame.format), frame.sample_rate, 0, nullptr);
      resampler_ = av::own(resampler);
      av::check(swr_init(resampler), path_, "convert its sound");
    }

    if (!next_) {
      next_ = std::llround(jump * encoder_->sample_rate);
    } else if (jump < 0) {
      swr_drop_output(resampler_.get(), nearest(std::min(-jump, 3600.0) * encoder_->sample_rate));
    } else {
      for (int64_t silence = std::llround(jump * frame.sample_rate); silence > 0; silence -= kPiece) {
        swr_inject_silence(resampler_.get(), static_cast<int>(std::min<int64_t>(silence, kPiece)));
        drain(false);
      }
    }
    swr_convert(resampler_.get(), nullptr, 0, const_cast<const uint8_t**>(frame.extended_data), frame.nb_samples);
    drain(false);
    return same;
  }

  std::shared_ptr<const Track> finish() {
    if (resampler_) drain(true);
    if (filled_ > 0) send(filled_);
    store(nullptr);
    track_->describe(*encoder_);
    return track_;
  }

 private:
  static constexpr int kPiece = 2048;

  // Moves what the resampler holds into frames of the encoder's size.
  void drain(bool flush) {
    const int size = encoder_->frame_size > 0 ? encoder_->frame_size : kPiece;
    const bool planar = av_sample_fmt_is_planar(encoder_->sample_fmt) != 0;
    const int channels = encoder_->ch_layout.nb_channels;
    const std::vector<const uint8_t*> nothing(form_[2]);
    for (;;) {
      if (!frame_) {
        frame_ = av::own(av_frame_alloc());
        frame_->format = encoder_->sample_fmt;
        frame_->nb_samples = size;
        av_channel_layout_copy(&frame_->ch_layout, &encoder_->ch_layout);
        if (av_frame_get_buffer(frame_.get(), 0) < 0) throw std::bad_alloc();
      }
      std::vector<uint8_t*> planes(frame_->extended_data, frame_->extended_data + (planar ? channels : 1));
      for (uint8_t*& plane : planes)
        plane += filled_ * av_get_bytes_per_sample(encoder_->sample_fmt) * (planar ? 1 : channels);
      filled_ += std::max(0, swr_convert(resampler_.get(), planes.data(), size - filled_,
                                         flush ? nullptr : const_cast<const uint8_t**>(nothing.data()), 0));
      if (filled_ < size) return;
      send(size);
    }
  }

  void send(int samples) {
    frame_->nb_samples = samples;
    frame_->pts = next_.value();
    next_ = frame_->pts + samples;
    store(frame_.get());
    frame_.reset();
    filled_ = 0;
  }

  void store(const AVFrame* frame) {
    Packets packets;
    encode(*encoder_, frame, packets);
    for (const auto& packet : packets) track_->append(*packet);
  }

  std::string path_;
  av::Owned<AVCodecContext> encoder_;
  av::Owned<SwrContext> resampler_;
  std::array<int, 3> form_{};  // of the frames that it is set up for
  av::Owned<AVFrame> frame_;
  int filled_ = 0;
  std::optional<int64_t> next_;
  std::shared_ptr<Track> track_ = std::make_shared<Track>();
};

}  // namespace

std::optional<AVCodecID> lossless_codec(const AVStream& stream, Container container) {
  const AVCodecParameters& source = *stream.codecpar;
  if (avcodec_find_decoder(source.codec_id) == nullptr || container == Container::kWebm || source.sample_rate <= 0)
    return {};
  const AVSampleFormat format = packed(source.format);
  const bool narrow = format == AV_SAMPLE_FMT_U8 || format == AV_SAMPLE_FMT_S16;
  const bool fits_24 =
      narrow || (format == AV_SAMPLE_FMT_S32 && source.bits_per_raw_sample > 0 && source.bits_per_raw_sample <= 24);

  std::vector<AVCodecID> choices;
  if (fits_24 && container == Container::kMp4) choices.push_back(AV_CODEC_ID_ALAC);
  if (fits_24 && container == Container::kMkv) choices.push_back(AV_CODEC_ID_FLAC);
  if (container != Container::kMp4) {
    choices.push_back(narrow ? AV_CODEC_ID_PCM_S16LE : fits_24 ? AV_CODEC_ID_PCM_S24LE : av_get_pcm_codec(format, 0));
  }
  for (const AVCodecID codec : choices) {
    if (codec != AV_CODEC_ID_NONE && open_encoder(source, codec)) return codec;
  }
  return {};
}

std::shared_ptr<const Track> convert_sound(const Demuxer& probed, const AVStream& stream, AVCodecID codec,
                                           double origin, Watch& watch) {
  SoundDecoder decoder(probed, stream.index, origin, watch);
  SoundConverter converter(*stream.codecpar, codec, probed.path());
  bool exact = true;
  while (const AVFrame* frame = decoder.read()) exact = converter.add(*frame, decoder.verdict().jump) && exact;
  if (!exact)
    watch.warn(fmt::format("{}: stream {} changes its rate or its channels, and is kept in those that it starts with",
                           probed.path(), stream.index));
  return converter.finish();
}

}  // namespace sonoreel
