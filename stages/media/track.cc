#include "stages/media/track.h"

#include <cstring>

#include "stages/base/error.h"

namespace sonoreel {
namespace {

struct Header {
  int64_t pts;
  int64_t dts;
  int64_t duration;
  int size;
  int flags;
  int skip_size;  // of the side data that trims a codec's padding
  uint8_t skip[12];
};

}  // namespace

void encode(AVCodecContext& encoder, const AVFrame* frame, Packets& packets) {
  int result = avcodec_send_frame(&encoder, frame);
  while (result >= 0) {
    auto packet = av::own(av_packet_alloc());
    result = avcodec_receive_packet(&encoder, packet.get());
    if (result >= 0 && packet->size > 0) packets.push_back(std::move(packet));
  }
  if (result != AVERROR(EAGAIN) && result != AVERROR_EOF) av::check(result, encoder.codec->name, "encode");
}

void Track::describe(const AVCodecContext& encoder) {
  av::check(avcodec_parameters_from_context(parameters_.get(), &encoder), encoder.codec->name, "describe the stream");
  time_base_ = encoder.time_base;
}

void Track::append(const AVPacket& packet) {
  Header header{packet.pts, packet.dts, packet.duration, packet.size, packet.flags, 0, {}};
  size_t size = 0;
  if (const uint8_t* skip = av_packet_get_side_data(&packet, AV_PKT_DATA_SKIP_SAMPLES, &size)) {
    header.skip_size = static_cast<int>(std::min(size, sizeof header.skip));
    std::memcpy(header.skip, skip, header.skip_size);
  }
  for (const auto bytes :
       {std::as_bytes(std::span<const Header>(&header, 1)), std::as_bytes(std::span(packet.data, packet.size))}) {
    spool_.write(bytes_, bytes);
    bytes_ += std::ssize(bytes);
  }
}

bool Track::read(int64_t& position, AVPacket& packet) const {
  if (position >= bytes_) return false;
  Header header{};
  spool_.read(position, std::as_writable_bytes(std::span<Header>(&header, 1)));
  position += sizeof header;
  av_packet_unref(&packet);
  if (av_new_packet(&packet, header.size) < 0) throw std::bad_alloc();
  spool_.read(position, std::span(packet.data, header.size));
  position += header.size;
  packet.pts = header.pts;
  packet.dts = header.dts;
  packet.duration = header.duration;
  packet.flags = header.flags;
  if (header.skip_size > 0) {
    uint8_t* skip = av_packet_new_side_data(&packet, AV_PKT_DATA_SKIP_SAMPLES, header.skip_size);
    if (skip == nullptr) throw std::bad_alloc();
    std::memcpy(skip, header.skip, header.skip_size);
  }
  return true;
}

}  // namespace sonoreel
