#include "stages/media/track.h"

#include <cstring>

#include "stages/base/error.h"

namespace sonoreel {
namespace {

constexpr size_t kPageBytes = 1 << 17;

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
       {std::as_bytes(std::span<const Header>(&header, 1)), std::as_bytes(std::span(packet.data, packet.size))})
    last_page_.insert(last_page_.end(), bytes.begin(), bytes.end());
  if (last_page_.size() < kPageBytes) return;
  spool_.write(spooled_, std::span(last_page_));
  spooled_ += std::ssize(last_page_);
  page_sizes_.push_back(last_page_.size());
  last_page_.clear();
}

bool Track::Reader::read(AVPacket& packet) {
  if (done_ == bytes_.size()) {
    if (page_ < track_->page_sizes_.size()) {
      bytes_.resize(track_->page_sizes_[page_]);
      track_->spool_.read(offset_, std::span(bytes_));
    } else {
      bytes_ = page_ == track_->page_sizes_.size() ? track_->last_page_ : std::vector<std::byte>();
    }
    ++page_, offset_ += std::ssize(bytes_), done_ = 0;
    if (bytes_.empty()) return false;
  }
  Header header{};
  std::memcpy(&header, &bytes_[done_], sizeof header);
  av_packet_unref(&packet);
  if (av_new_packet(&packet, header.size) < 0) throw std::bad_alloc();
  std::memcpy(packet.data, bytes_.data() + done_ + sizeof header, header.size);
  done_ += sizeof header + header.size;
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
