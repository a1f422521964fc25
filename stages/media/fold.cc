#include "stages/media/fold.h"

#include "stages/base/text.h"

namespace sonoreel {
namespace {

constexpr auto kHalfPower = static_cast<float>(std::numbers::sqrt2 / 2);

ChannelGains gains_in(const AVChannelLayout& layout, int index) {
  const AVChannel channel =
      layout.order == AV_CHANNEL_ORDER_UNSPEC ? AV_CHAN_UNKNOWN : av_channel_layout_channel_from_index(&layout, index);
  const bool unlabelled = channel == AV_CHAN_UNKNOWN || channel == AV_CHAN_UNUSED || channel == AV_CHAN_NONE;
  return gains_of(unlabelled && index < 2 ? std::array{AV_CHAN_FRONT_LEFT, AV_CHAN_FRONT_RIGHT}[index] : channel);
}

template <class Value>
void add_channel(const AVFrame& frame, int channel, double full_scale, ChannelGains gains, Block& out) {
  const bool planar = av_sample_fmt_is_planar(static_cast<AVSampleFormat>(frame.format)) != 0;
  const Value* in = reinterpret_cast<const Value*>(frame.extended_data[planar ? channel : 0]) + (planar ? 0 : channel);
  const ptrdiff_t step = planar ? 1 : frame.ch_layout.nb_channels;
  const double zero = std::is_unsigned_v<Value> ? full_scale : 0;
  for (int n = 0; n < out.size(); ++n) {
    const double value = (static_cast<double>(in[n * step]) - zero) / full_scale;
    const float sane = std::abs(value) < 1000 ? static_cast<float>(value) : 0;  // a float file can hold anything
    for (int c = 0; c < 2; ++c) out.channels[c][n] += gains[c] * sane;
  }
}

}  // namespace

ChannelGains gains_of(AVChannel channel) {
  switch (channel) {
    case AV_CHAN_FRONT_LEFT:
    case AV_CHAN_FRONT_LEFT_OF_CENTER:
    case AV_CHAN_STEREO_LEFT:
      return {1, 0};
    case AV_CHAN_FRONT_RIGHT:
    case AV_CHAN_FRONT_RIGHT_OF_CENTER:
    case AV_CHAN_STEREO_RIGHT:
      return {0, 1};
    case AV_CHAN_LOW_FREQUENCY:
    case AV_CHAN_LOW_FREQUENCY_2:
      return {0, 0};
    case AV_CHAN_BACK_CENTER:
      return {0.5F, 0.5F};
    default:
      break;
  }
  // Of a sound field, the whole and its difference from left to right make two microphones back to back.
  if (const int component = channel - AV_CHAN_AMBISONIC_BASE; component >= 0) {
    return component == 0 ? ChannelGains{0.5F, 0.5F} : component == 1 ? ChannelGains{0.5F, -0.5F} : ChannelGains{};
  }
  char description[64] = {};
  av_channel_description(description, sizeof description, channel);
  const std::string_view name = description;
  return {name.ends_with("right") ? 0 : kHalfPower, name.ends_with("left") ? 0 : kHalfPower};
}

AVChannel label_of(const AVStream& track) {
  const AVChannelLayout& layout = track.codecpar->ch_layout;
  if (layout.nb_channels != 1) return AV_CHAN_NONE;
  for (const char* tag : {"title", "name", "handler_name"}) {
    const std::string title = lower(av::tag(track.metadata, tag));
    if (title == "left" || title == "l") return AV_CHAN_FRONT_LEFT;
    if (title == "right" || title == "r") return AV_CHAN_FRONT_RIGHT;
  }
  return av_channel_layout_channel_from_index(&layout, 0);
}

Block fold(const AVFrame& frame, ChannelGains mono) {
  Block out(0, frame.nb_samples);
  for (int channel = 0; channel < frame.ch_layout.nb_channels; ++channel) {
    const ChannelGains gains = frame.ch_layout.nb_channels == 1 ? mono : gains_in(frame.ch_layout, channel);
    switch (av_get_packed_sample_fmt(static_cast<AVSampleFormat>(frame.format))) {
      case AV_SAMPLE_FMT_U8:
        add_channel<uint8_t>(frame, channel, 0x1p7, gains, out);
        break;
      case AV_SAMPLE_FMT_S16:
        add_channel<int16_t>(frame, channel, 0x1p15, gains, out);
        break;
      case AV_SAMPLE_FMT_S32:
        add_channel<int32_t>(frame, channel, 0x1p31, gains, out);
        break;
      case AV_SAMPLE_FMT_S64:
        add_channel<int64_t>(frame, channel, 0x1p63, gains, out);
        break;
      case AV_SAMPLE_FMT_DBL:
        add_channel<double>(frame, channel, 1, gains, out);
        break;
      default:
        add_channel<float>(frame, channel, 1, gains, out);
    }
  }
  return out;
}

}  // namespace sonoreel
