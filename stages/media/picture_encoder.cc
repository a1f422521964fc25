#include "stages/media/picture_encoder.h"

#include <map>

#include "stages/base/error.h"
#include "stages/media/track.h"

extern "C" {
#include <libavutil/imgutils.h>
#include <libswscale/swscale.h>
}

namespace sonoreel {
namespace {

av::Owned<AVCodecContext> new_encoder(const char* name, int width, int height, AVPixelFormat format) {
  av::quiet_log();
  const AVCodec* codec = avcodec_find_encoder_by_name(name);
  if (codec == nullptr) throw Error("this FFmpeg has no {} encoder, which is needed to encode the picture", name);
  auto encoder = av::own(avcodec_alloc_context3(codec));
  encoder->width = width;
  encoder->height = height;
  encoder->pix_fmt = format;
  encoder->time_base = {1, 1};
  encoder->sample_aspect_ratio = {1, 1};
  return encoder;
}

av::Owned<AVFrame> new_frame(const AVCodecContext& encoder) {
  auto frame = av::own(av_frame_alloc());
  frame->format = encoder.pix_fmt;
  frame->width = encoder.width;
  frame->height = encoder.height;
  if (av_frame_get_buffer(frame.get(), 0) < 0) throw std::bad_alloc();
  return frame;
}

}  // namespace

struct PictureEncoder::State {
  av::Owned<AVCodecContext> encoder;
  av::Owned<SwsContext> converter;
  std::shared_ptr<Track> track = std::make_shared<Track>();
  std::map<int64_t, int64_t> lengths;  // of the frames inside the encoder, by their start
  int64_t latest = -1;

  void send(const AVFrame* frame) {
    Packets packets;
    encode(*encoder, frame, packets);
    for (const auto& packet : packets) {
      if (const auto length = lengths.extract(packet->pts)) packet->duration = length.mapped();
      track->append(*packet);
    }
  }
};

PictureEncoder::PictureEncoder(const Format& format, int ticks_per_second) : state_(std::make_unique<State>()) {
  const char* name = format.for_webm ? "libvpx-vp9" : "libx264";
  auto& encoder = state_->encoder = new_encoder(name, format.width, format.height, AV_PIX_FMT_YUV420P);
  encoder->time_base = {1, ticks_per_second};
  encoder->framerate = av_d2q(format.frame_rate.value(), 1 << 20);
  encoder->color_range = AVCOL_RANGE_MPEG;
  encoder->colorspace = AVCOL_SPC_BT709;
  encoder->color_primaries = AVCOL_PRI_BT709;
  encoder->color_trc = AVCOL_TRC_BT709;
  encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  encoder->thread_count = format.threads;
  encoder->bit_rate = 0;
  encoder->gop_size = format.proxy ? 12 : 120;
  encoder->max_b_frames = 0;  // so that a variable frame rate keeps its last frame's length in MP4
  av::Options options;
  if (format.for_webm) {
    options.set("crf", "24").set("deadline", "realtime").set("cpu-used", "6").set("row-mt", "1");
  } else {
    options.set("crf", format.proxy ? "24" : "17").set("preset", format.proxy ? "ultrafast" : "veryfast");
  }
  av::check(avcodec_open2(encoder.get(), nullptr, options.get()), name, "start the encoder");

  state_->converter =
      av::own(sws_getContext(format.width, format.height, AV_PIX_FMT_RGB24, format.width, format.height,
                             AV_PIX_FMT_YUV420P, SWS_BILINEAR | SWS_ACCURATE_RND, nullptr, nullptr, nullptr));
  const int* matrix = sws_getCoefficients(SWS_CS_ITU709);
  sws_setColorspaceDetails(state_->converter.get(), matrix, 1, matrix, 0, 0, 1 << 16, 1 << 16);
}

PictureEncoder::~PictureEncoder() = default;

void PictureEncoder::add(std::span<const uint8_t> rgb, int64_t start, int64_t end) {
  const auto frame = new_frame(*state_->encoder);
  const uint8_t* planes[4] = {rgb.data()};
  const int strides[4] = {3 * frame->width};
  sws_scale(state_->converter.get(), planes, strides, 0, frame->height, frame->data, frame->linesize);
  frame->pts = state_->latest = std::max(start, state_->latest + 1);
  state_->lengths[frame->pts] = std::max<int64_t>(end - frame->pts, 1);
  state_->send(frame.get());
}

std::shared_ptr<const Track> PictureEncoder::finish() {
  state_->send(nullptr);
  state_->track->describe(*state_->encoder);
  return state_->track;
}

std::string encode_png(std::span<const uint8_t> samples, int width, int height, int channels, int bits) {
  constexpr AVPixelFormat kFormats[2][2] = {{AV_PIX_FMT_GRAY8, AV_PIX_FMT_GRAY16BE},
                                            {AV_PIX_FMT_RGB24, AV_PIX_FMT_RGB48BE}};
  const auto encoder = new_encoder("png", width, height, kFormats[channels == 3][bits == 16]);
  encoder->compression_level = 3;
  av::Options options;
  av::check(avcodec_open2(encoder.get(), nullptr, options.set("pred", "sub").get()), "png",
            "encode an image of this size");
  const auto frame = new_frame(*encoder);
  const int row = width * channels * bits / 8;
  av_image_copy_plane(frame->data[0], frame->linesize[0], samples.data(), row, row, height);
  Packets packets;
  encode(*encoder, frame.get(), packets);
  encode(*encoder, nullptr, packets);
  return {reinterpret_cast<const char*>(packets.at(0)->data), static_cast<size_t>(packets[0]->size)};
}

}  // namespace sonoreel
