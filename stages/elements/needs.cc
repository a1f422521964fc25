#include "stages/elements/needs.h"

namespace sonoreel {

Keys FramesNeed::keys(int default_width) {
  return {key::integer("frame_width", default_width, {16, 4096, "pixels"},
                       "The width at which frames are kept for reading; more is sharper and takes more disk."),
          key::flag("crop_bars", false, "Read only what lies inside letterbox and pillarbox bars.")};
}

FramesNeed FramesNeed::of(const Settings& settings) {
  return {settings.integer("frame_width"), settings.flag("crop_bars")};
}

}  // namespace sonoreel
