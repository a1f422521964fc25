#include "stages/media/muxer.h"

#include <utility>

namespace sonoreel {

Muxer::Muxer(Container container, Destination destination, int sample_rate)
    : container_(container), destination_(std::move(destination)), sample_rate_(sample_rate) {
  av::quiet_log();
  constexpr const char* kMuxers[] = {"mp4", "mov", "matroska", "webm"};
  const std::string url = "file:" + destination_.path;
  AVFormatContext* format = nullptr;
  av::check(avformat_alloc_output_context2(&format, nullptr, kMuxers[static_cast<int>(container)], url.c_str()),
            destination_.name, "write it");
  format_.reset(format);
  format->flags |= AVFMT_FLAG_BITEXACT;                      // no dates and no random identifiers
  format->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;  // lets Dolby Vision's configuration through
  av::check(avio_open(&format->pb, url.c_str(), AVIO_FLAG_WRITE), destination_.name, "write it");
  io_.reset(format->pb);
}

AVStream& Muxer::add(const AVCodecParameters& parameters, AVRational time_base) {
  AVStream* stream = avformat_new_stream(format_.get(), nullptr);
  if (stream == nullptr || avcodec_parameters_copy(stream->codecpar, &parameters) < 0) throw std::bad_alloc();
  stream->time_base = time_base;
  // The tag tells hvc1 from hev1 and XDCAM from plain MPEG-2, so it stays wherever it means the same.
  const AVCodecTag* const* tags = format_->oformat->codec_tag;
  const bool same_meaning = tags != nullptr && av_codec_get_id(tags, parameters.codec_tag) == parameters.codec_id;
  const bool from_avi = container_ == Container::kMov &&
                        av_codec_get_id(std::array<const AVCodecTag*, 2>{avformat_get_mov_video_tags(), nullptr}.data(),
                                        parameters.codec_tag) != parameters.codec_id;
  if (!same_meaning || (from_avi && parameters.codec_type == AVMEDIA_TYPE_VIDEO)) stream->codecpar->codec_tag = 0;
  // And where the muxer has no tag of its own to offer.
  const bool unlisted = container_ == Container::kMov && parameters.codec_type == AVMEDIA_TYPE_VIDEO &&
                        av_codec_get_tag(tags, parameters.codec_id) == 0;
  if (unlisted || parameters.codec_type == AVMEDIA_TYPE_DATA) stream->codecpar->codec_tag = parameters.codec_tag;
  // Apple's players take HEVC only under this tag, which promises that the header has the parameter sets.
  constexpr int kBareHevcHeader = 23;
  const bool quicktime = container_ == Container::kMp4 || container_ == Container::kMov;
  if (quicktime && parameters.codec_id == AV_CODEC_ID_HEVC && parameters.extradata_size > kBareHevcHeader)
    stream->codecpar->codec_tag = MKTAG('h', 'v', 'c', '1');
  return *stream;
}

AVStream& Muxer::add_copy_of(const AVStream& source) {
  AVStream& stream = add(*source.codecpar, source.time_base);
  stream.avg_frame_rate = source.avg_frame_rate;
  stream.disposition = source.disposition;
  stream.sample_aspect_ratio =
      source.sample_aspect_ratio.num > 0 ? source.sample_aspect_ratio : source.codecpar->sample_aspect_ratio;
  stream.codecpar->sample_aspect_ratio = stream.sample_aspect_ratio;
  av_dict_copy(&stream.metadata, source.metadata, 0);
  av::copy_side_data(source, stream);
  return stream;
}

void Muxer::start() {
  av::Options options;
  options.set("movie_timescale", std::to_string(sample_rate_));  // so that the score ends on its exact sample
  if (container_ == Container::kMp4) options.set("movflags", "faststart");  // so that it plays while it downloads
  av::check(avformat_write_header(format_.get(), options.get()), destination_.name, "write it");
  last_dts_.assign(format_->nb_streams, AV_NOPTS_VALUE);
}

void Muxer::write(const AVStream& stream, AVPacket& packet, AVRational time_base) {
  av_packet_rescale_ts(&packet, time_base, stream.time_base);
  int64_t& last = last_dts_[stream.index];
  if (packet.dts == AV_NOPTS_VALUE)
    packet.dts = packet.pts != AV_NOPTS_VALUE ? packet.pts : std::max<int64_t>(last + 1, 0);
  const bool may_repeat = (format_->oformat->flags & AVFMT_TS_NONSTRICT) != 0;
  if (last != AV_NOPTS_VALUE) packet.dts = std::max(packet.dts, last + (may_repeat ? 0 : 1));
  packet.pts = std::max(packet.pts, packet.dts);
  last = packet.dts;
  packet.stream_index = stream.index;
  packet.pos = -1;
  av::check(av_interleaved_write_frame(format_.get(), &packet), destination_.name, "write it");
}

void Muxer::finish() {
  av::check(av_write_trailer(format_.get()), destination_.name, "write it");
  avio_flush(io_.get());
  av::check(io_->error, destination_.name, "write it");
}

}  // namespace sonoreel
