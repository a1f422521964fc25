// Ownership of libav objects, and everything that differs between FFmpeg 5, 6 and 7. Private to stages/media.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <memory>
#include <string>
#include <string_view>

#include "stages/base/clock.h"

struct SwsContext;
struct SwrContext;

namespace sonoreel::av {

struct Free {
  void operator()(AVCodecContext* codec) const { avcodec_free_context(&codec); }
  void operator()(AVCodecParameters* parameters) const { avcodec_parameters_free(&parameters); }
  void operator()(AVFrame* frame) const { av_frame_free(&frame); }
  void operator()(AVPacket* packet) const { av_packet_free(&packet); }
  void operator()(AVIOContext* io) const { avio_closep(&io); }
  void operator()(AVFormatContext* format) const;
  void operator()(SwsContext* scaler) const;
  void operator()(SwrContext* resampler) const;
};

template <class T>
using Owned = std::unique_ptr<T, Free>;

// Takes the result of an allocation.
template <class T>
Owned<T> own(T* object) {
  if (object == nullptr) throw std::bad_alloc();
  return Owned<T>(object);
}

class Options {
 public:
  Options() = default;
  Options(const Options&) = delete;
  Options& operator=(const Options&) = delete;
  ~Options() { av_dict_free(&dictionary_); }

  Options& set(const char* name, const std::string& value) {
    av_dict_set(&dictionary_, name, value.c_str(), 0);
    return *this;
  }
  AVDictionary** get() { return &dictionary_; }

 private:
  AVDictionary* dictionary_ = nullptr;
};

// libav's own log would repeat, less clearly, what is reported here. SONOREEL_LIBAV_LOG brings it back.
void quiet_log();
std::string error_text(int code);
// Throws "FILE: cannot DO: cause" for a negative code.
int check(int code, std::string_view file, std::string_view action);

inline Ratio ratio(AVRational value) { return {value.num, value.den}; }
std::string tag(const AVDictionary* tags, const char* name);
// The file's own, or else the first that one of its streams has.
std::string find_tag(const AVFormatContext& format, const char* name);

// Null if FFmpeg cannot decode the stream. `prepare` runs before the decoder opens. `preferred` names a decoder to use
// if there is one.
Owned<AVCodecContext> open_decoder(const AVCodecParameters& parameters, AVRational time_base, int threads,
                                   void (*prepare)(AVCodecContext&) = nullptr, const char* preferred = nullptr);

// Hands every frame that is ready to `use`, after sending `packet` (null drains). False if the data was damaged.
template <class Use>
bool decode(AVCodecContext& decoder, const AVPacket* packet, AVFrame& frame, Use use) {
  bool sound = avcodec_send_packet(&decoder, packet) >= 0;
  constexpr int kMostFailures = 64;
  for (int failures = 0; failures < kMostFailures;) {
    const int result = avcodec_receive_frame(&decoder, &frame);
    if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) break;
    if (result >= 0) {
      use(frame);
    } else {
      sound = false;
      ++failures;
    }
  }
  return sound;
}

// Null if the stream has none.
const uint8_t* side_data(const AVStream& stream, AVPacketSideDataType type);
inline const int32_t* display_matrix(const AVStream& stream) {
  return reinterpret_cast<const int32_t*>(side_data(stream, AV_PKT_DATA_DISPLAYMATRIX));
}
void copy_side_data(const AVStream& from, AVStream& to);
int64_t duration(const AVFrame& frame);
bool is_interlaced(const AVFrame& frame);
// The samples by which an encoder's timestamps must be put back for its sound to start at 0 in the file.
int delay_for_muxer(const AVCodecParameters& sound);
// Carries a number from a packet, through the decoder, to its frame.
void number_packet(AVPacket& packet, int64_t number);
int64_t packet_number(const AVFrame& frame);
void keep_packet_numbers(AVCodecContext& decoder);

}  // namespace sonoreel::av
