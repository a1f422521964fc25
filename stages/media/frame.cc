#include "stages/media/frame.h"

#include <algorithm>

#include "stages/base/error.h"
#include "stages/media/libav.h"

extern "C" {
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

namespace sonoreel {
namespace {

const AVPixFmtDescriptor& layout_of(const AVFrame& frame) {
  return *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format));
}

bool has(const AVPixFmtDescriptor& layout, uint64_t flags) { return (layout.flags & flags) != 0; }

Picture::Model model_of(const AVPixFmtDescriptor& layout) {
  if (has(layout, AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL) || std::string_view(layout.name).starts_with("xyz")) {
    return Picture::Model::kRgb;
  }
  return layout.nb_components < 3 ? Picture::Model::kGrey : Picture::Model::kYuv;
}

// Whether every component is a plain byte or little-endian word of its own.
bool reads_in_place(const AVPixFmtDescriptor& layout) {
  constexpr uint64_t kOdd = AV_PIX_FMT_FLAG_BE | AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_BITSTREAM |
                            AV_PIX_FMT_FLAG_BAYER | AV_PIX_FMT_FLAG_FLOAT;
  const AVComponentDescriptor& first = layout.comp[0];
  if (has(layout, kOdd) || first.depth < 8 || std::string_view(layout.name).starts_with("xyz")) return false;
  return std::ranges::all_of(layout.comp, layout.comp + layout.nb_components, [&](const auto& component) {
    return component.depth == first.depth && component.shift == first.shift;
  });
}

AVPixelFormat readable_format(const AVPixFmtDescriptor& layout) {
  const bool deep = layout.comp[0].depth > 8;
  if (model_of(layout) == Picture::Model::kYuv) return AV_PIX_FMT_YUV444P16LE;
  if (layout.nb_components == 1 && model_of(layout) == Picture::Model::kGrey)
    return deep ? AV_PIX_FMT_GRAY16LE : AV_PIX_FMT_GRAY8;
  return deep ? AV_PIX_FMT_RGBA64LE : AV_PIX_FMT_RGBA;
}

void describe_planes(const AVFrame& frame, Picture& picture) {
  const AVPixFmtDescriptor& layout = layout_of(frame);
  picture.model = model_of(layout);
  picture.bits = layout.comp[0].depth;
  picture.shift = layout.comp[0].shift;
  picture.wide = picture.bits > 8;
  picture.planes = {};
  for (int i = 0; i < layout.nb_components; ++i) {
    const AVComponentDescriptor& component = layout.comp[i];
    const bool alpha = has(layout, AV_PIX_FMT_FLAG_ALPHA) && i + 1 == layout.nb_components;
    const bool chroma = picture.model == Picture::Model::kYuv && (i == 1 || i == 2);
    picture.planes[alpha ? 3 : i] = {frame.data[component.plane] + component.offset, frame.linesize[component.plane],
                                     component.step / (picture.wide ? 2 : 1),
                                     AV_CEIL_RSHIFT(frame.width, chroma ? layout.log2_chroma_w : 0),
                                     AV_CEIL_RSHIFT(frame.height, chroma ? layout.log2_chroma_h : 0)};
  }
}

void describe_colour(const AVFrame& frame, Picture& picture) {
  const bool jpeg = std::string_view(layout_of(frame).name).starts_with("yuvj");
  const bool stated_limited = frame.color_range == AVCOL_RANGE_MPEG && picture.model == Picture::Model::kGrey;
  picture.full_range =
      picture.model == Picture::Model::kYuv ? jpeg || frame.color_range == AVCOL_RANGE_JPEG : !stated_limited;
  // An untagged film is BT.601 whatever its size, as in FFmpeg, so that a proxy has the colours of its master.
  std::pair weights(0.299, 0.114);
  if (frame.colorspace == AVCOL_SPC_BT709) weights = {0.2126, 0.0722};
  if (frame.colorspace == AVCOL_SPC_SMPTE240M) weights = {0.212, 0.087};
  if (frame.colorspace == AVCOL_SPC_BT2020_NCL || frame.colorspace == AVCOL_SPC_BT2020_CL) weights = {0.2627, 0.0593};
  std::tie(picture.kr, picture.kb) = weights;
  picture.transfer = Picture::Transfer::kStandard;
  if (frame.color_trc == AVCOL_TRC_SMPTE2084) picture.transfer = Picture::Transfer::kPq;
  if (frame.color_trc == AVCOL_TRC_ARIB_STD_B67) picture.transfer = Picture::Transfer::kHlg;
  // Formats that store floats, such as EXR, hold light itself unless they say otherwise.
  picture.premultiplied = has(layout_of(frame), AV_PIX_FMT_FLAG_FLOAT);
  if (frame.color_trc == AVCOL_TRC_LINEAR || (picture.premultiplied && frame.color_trc == AVCOL_TRC_UNSPECIFIED))
    picture.transfer = Picture::Transfer::kLinear;
  picture.wide_gamut = frame.color_primaries == AVCOL_PRI_BT2020;
  picture.interlaced = av::is_interlaced(frame);
}

void describe_geometry(const AVFrame& frame, const AVStream& stream, Picture& picture) {
  const AVFrameSideData* own = av_frame_get_side_data(&frame, AV_FRAME_DATA_DISPLAYMATRIX);
  const int32_t* matrix = own != nullptr ? reinterpret_cast<const int32_t*>(own->data) : av::display_matrix(stream);
  // The matrix shows the point (x, y) at (ax + cy, bx + dy).
  const auto [a, b, c, d] = matrix != nullptr ? std::array<int64_t, 4>{matrix[0], matrix[1], matrix[3], matrix[4]}
                                              : std::array<int64_t, 4>{1, 0, 0, 1};
  picture.transpose = std::abs(b) > std::abs(a);
  picture.flip_x = (picture.transpose ? c : a) < 0;
  picture.flip_y = (picture.transpose ? b : d) < 0;
  const AVRational aspect = stream.sample_aspect_ratio.num > 0 ? stream.sample_aspect_ratio : frame.sample_aspect_ratio;
  picture.pixel_aspect = aspect.num > 0 && aspect.den > 0 ? std::clamp(av_q2d(aspect), 0.1, 10.0) : 1;
}

}  // namespace

struct Frame::Data {
  av::Owned<AVFrame> decoded = av::own(av_frame_alloc());
  av::Owned<AVFrame> converted = av::own(av_frame_alloc());
  av::Owned<SwsContext> converter;
  Picture picture;
  bool described = false;

  // Changes the layout only. Range and matrix stay as they are, and are applied by whoever reads the picture.
  const AVFrame& convert() {
    av_frame_unref(converted.get());
    converted->format = readable_format(layout_of(*decoded));
    converted->width = decoded->width;
    converted->height = decoded->height;
    converter.reset(sws_getCachedContext(converter.release(), decoded->width, decoded->height,
                                         static_cast<AVPixelFormat>(decoded->format), decoded->width, decoded->height,
                                         static_cast<AVPixelFormat>(converted->format),
                                         SWS_POINT | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT, nullptr, nullptr, nullptr));
    if (!converter || av_frame_get_buffer(converted.get(), 0) < 0) {
      throw Error("cannot read pictures in the pixel format {}", layout_of(*decoded).name);
    }
    sws_scale(converter.get(), decoded->data, decoded->linesize, 0, decoded->height, converted->data,
              converted->linesize);
    return *converted;
  }
};

Frame::Frame() : data_(std::make_unique<Data>()) {}
Frame::~Frame() = default;

void Frame::take(AVFrame& decoded, const AVStream& stream) {
  release();
  av_frame_move_ref(data_->decoded.get(), &decoded);
  describe_geometry(*data_->decoded, stream, data_->picture);
}

void Frame::release() {
  av_frame_unref(data_->decoded.get());
  data_->described = false;
}

const Picture& Frame::picture() {
  if (!data_->described) {
    describe_planes(reads_in_place(layout_of(*data_->decoded)) ? *data_->decoded : data_->convert(), data_->picture);
    describe_colour(*data_->decoded, data_->picture);
    data_->described = true;
  }
  return data_->picture;
}

}  // namespace sonoreel
