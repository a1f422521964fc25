#include "stages/media/libav.h"

extern "C" {
#include <libswresample/swresample.h>
#include <libswscale/swscale.h>
}

#include <cstdlib>
#include <cstring>

#include "stages/base/error.h"
#include "stages/base/limits.h"

namespace sonoreel::av {

void Free::operator()(AVFormatContext* format) const {
  if (format->iformat != nullptr) {
    avformat_close_input(&format);
  } else {
    avformat_free_context(format);
  }
}

void Free::operator()(SwsContext* scaler) const { sws_freeContext(scaler); }
void Free::operator()(SwrContext* resampler) const { swr_free(&resampler); }

void quiet_log() {
  [[maybe_unused]] static const bool done = [] {
    av_log_set_level(std::getenv("SONOREEL_LIBAV_LOG") != nullptr ? AV_LOG_VERBOSE : AV_LOG_QUIET);
    return true;
  }();
}

std::string error_text(int code) {
  char text[AV_ERROR_MAX_STRING_SIZE] = {};
  av_strerror(code, text, sizeof text);
  return text;
}

int check(int code, std::string_view file, std::string_view action) {
  if (code < 0) throw Error("{}: cannot {}: {}", file, action, error_text(code));
  return code;
}

std::string tag(const AVDictionary* tags, const char* name) {
  const AVDictionaryEntry* entry = av_dict_get(tags, name, nullptr, 0);
  return entry != nullptr ? entry->value : "";
}

std::string find_tag(const AVFormatContext& format, const char* name) {
  std::string value = tag(format.metadata, name);
  for (unsigned i = 0; i < format.nb_streams && value.empty(); ++i) value = tag(format.streams[i]->metadata, name);
  return value;
}

Owned<AVCodecContext> open_decoder(const AVCodecParameters& parameters, AVRational time_base, int threads,
                                   void (*prepare)(AVCodecContext&), const char* preferred) {
  const AVCodec* codec = avcodec_find_decoder_by_name(preferred);
  if (codec == nullptr) codec = avcodec_find_decoder(parameters.codec_id);
  if (codec == nullptr) return nullptr;
  auto decoder = own(avcodec_alloc_context3(codec));
  if (avcodec_parameters_to_context(decoder.get(), &parameters) < 0) return nullptr;
  decoder->pkt_timebase = time_base;
  decoder->thread_count = threads;
  decoder->max_pixels = limits::kFramePixels;
  if (prepare != nullptr) prepare(*decoder);
  if (avcodec_open2(decoder.get(), codec, nullptr) < 0) return nullptr;
  return decoder;
}

#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)  // FFmpeg 6.1

const uint8_t* side_data(const AVStream& stream, AVPacketSideDataType type) {
  const AVPacketSideData* data =
      av_packet_side_data_get(stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data, type);
  return data != nullptr ? data->data : nullptr;
}

// Side data is part of the codec parameters, and is copied with them.
void copy_side_data(const AVStream& /*from*/, AVStream& /*to*/) {}

bool is_interlaced(const AVFrame& frame) { return (frame.flags & AV_FRAME_FLAG_INTERLACED) != 0; }

#else

const uint8_t* side_data(const AVStream& stream, AVPacketSideDataType type) {
  return av_stream_get_side_data(&stream, type, nullptr);
}

void copy_side_data(const AVStream& from, AVStream& to) {
  for (int i = 0; i < from.nb_side_data; ++i) {
    const AVPacketSideData& data = from.side_data[i];
    uint8_t* copy = av_stream_new_side_data(&to, data.type, data.size);
    if (copy == nullptr) throw std::bad_alloc();
    std::memcpy(copy, data.data, data.size);
  }
}

bool is_interlaced(const AVFrame& frame) { return frame.interlaced_frame != 0; }

#endif

// Matroska's readers subtract Opus's padding from every timestamp. Only since FFmpeg 6 does its muxer add it.
int delay_for_muxer(const AVCodecParameters& sound) {
  return LIBAVFORMAT_VERSION_MAJOR < 60 && sound.codec_id == AV_CODEC_ID_OPUS ? sound.initial_padding : 0;
}

#if LIBAVCODEC_VERSION_MAJOR >= 60  // FFmpeg 6

int64_t duration(const AVFrame& frame) { return frame.duration; }
void number_packet(AVPacket& packet, int64_t number) { packet.opaque = reinterpret_cast<void*>(number + 1); }
int64_t packet_number(const AVFrame& frame) { return reinterpret_cast<intptr_t>(frame.opaque) - 1; }
void keep_packet_numbers(AVCodecContext& decoder) { decoder.flags |= AV_CODEC_FLAG_COPY_OPAQUE; }

#else

int64_t duration(const AVFrame& frame) { return frame.pkt_duration; }
void number_packet(AVPacket& packet, int64_t number) { packet.pos = number; }
int64_t packet_number(const AVFrame& frame) { return frame.pkt_pos; }
void keep_packet_numbers(AVCodecContext& /*decoder*/) {}

#endif

}  // namespace sonoreel::av
