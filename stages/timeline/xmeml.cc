// Final Cut Pro 7's XML. Times are frames at the rate of whatever holds them.
#include <map>
#include <set>

#include "stages/base/numbers.h"
#include "stages/base/text.h"
#include "stages/timeline/stack.h"
#include "stages/timeline/xml.h"

namespace sonoreel {
namespace {

using Node = pugi::xml_node;

double number(const Node& node, const char* child, double otherwise = 0) {
  return parse_number(node.child_value(child)).value_or(otherwise);
}

bool says(const Node& node, const char* child, std::string_view word) { return lower(node.child_value(child)) == word; }

double rate_of(const Node& node, double otherwise) {
  const Node rate = node.child("rate");
  const double whole = number(rate, "timebase");
  return whole <= 0 ? otherwise : says(rate, "ntsc", "true") ? whole / 1.001 : whole;
}

// The value of one of a clip's effects, unless it is keyframed.
double parameter(const Node& clip, std::string_view effect, const char* id, double otherwise) {
  for (const Node& filter : clip.children("filter")) {
    if (!says(filter.child("effect"), "effectid", effect) || says(filter, "enabled", "false")) continue;
    for (const Node& one : filter.child("effect").children("parameter")) {
      if (says(one, "parameterid", id) && !one.child("keyframe")) return number(one, "value", otherwise);
    }
  }
  return otherwise;
}

bool is_overlay(const Node& clip) {
  if (is(clip, "generatoritem"))
    return !says(clip.child("effect"), "effectid", "color") && !says(clip.child("effect"), "effectid", "slug");
  const auto other_than = [&](const char* child, std::string_view plain) {
    return !says(clip, child, "") && !says(clip, child, plain);
  };
  return other_than("alphatype", "none") || other_than("compositemode", "normal") ||
         parameter(clip, "opacity", "opacity", 100) < 100 || is_overlay_name(clip.child_value("name"));
}

class XmemlReader {
 public:
  XmemlReader(const Node& root, const std::string& name) : stack_(name) {
    // A sequence is written out once, and after that only its id.
    std::set<std::string_view> nested;
    for_each_element(root, [&](const Node& node) {
      if (is(node, "sequence") && !node.child("media").empty()) sequences_.emplace(node.attribute("id").value(), node);
      if (is(node, "sequence") && is(node.parent(), "clipitem")) nested.insert(node.attribute("id").value());
      return true;
    });
    std::vector<Node> tops;
    for_each_element(root, [&](const Node& node) {
      if (is(node, "sequence") && (node.attribute("id").empty() || !nested.contains(node.attribute("id").value())))
        tops.push_back(whole(node));
      return !is(node, "sequence") && !is(node, "clip");
    });
    top_ = only_sequence(tops, name);
  }

  Timeline read() && {
    const double rate = rate_of(top_, 0);
    const Node timecode = top_.child("timecode");
    double first = number(timecode, "frame");
    if (auto label = Timecode::parse(timecode.child_value("string"));
        label && !timecode.child("frame") && rate < 1000) {
      label->drop_frame = label->drop_frame || says(timecode, "displayformat", "df");
      if (label->frames < nearest(rate)) first = static_cast<double>(label->frame_number(Ratio::near(rate)));
    }
    if (rate > 0) place(top_, {.origin = first / rate}, rate, 0);
    return std::move(stack_).finish({first / rate, (first + number(top_, "duration")) / rate, rate});
  }

 private:
  Node whole(const Node& sequence) const {
    const auto found = sequences_.find(sequence.attribute("id").value());
    return sequence.attribute("id").empty() || !sequence.child("media").empty() || found == sequences_.end()
               ? sequence
               : found->second;
  }

  void add_markers(const Node& node, const Window& window, double rate) {
    for (const Node& marker : node.children("marker")) {
      stack_.visit(0);
      stack_.add_marker(window, number(marker, "in") / rate);
    }
  }

  void place(const Node& sequence, const Window& window, double rate, int depth) {
    add_markers(sequence, window, rate);
    int height = 0;
    for (const char* kind : {"video", "audio"}) {
      for (const Node& track : sequence.child("media").child(kind).children("track")) {
        stack_.visit(depth);
        const bool shown = kind == std::string_view("video") && !says(track, "enabled", "false");
        place_track(track, window.track(height++), rate, shown, depth);
      }
    }
  }

  // Where the clips under a transition meet.
  static double edit_of(const Node& transition) {
    const std::string alignment = lower(transition.child_value("alignment"));
    if (alignment.starts_with("start")) return number(transition, "start");
    return alignment.starts_with("end") ? number(transition, "end")
                                        : std::floor((number(transition, "start") + number(transition, "end")) / 2);
  }

  void place_track(const Node& track, const Window& window, double rate, bool shown, int depth) {
    for (const Node& item : track.children()) {
      stack_.visit(depth);
      double start = number(item, "start");
      double end = number(item, "end");
      if (is(item, "transitionitem") && shown) {
        stack_.add_blend(window, {effect_called(item.child("effect").child_value("name")),
                                  std::floor((start + end) / 2) / rate, start / rate, end / rate});
      }
      if (!is(item, "clipitem") && !is(item, "generatoritem")) continue;

      // Beside a transition, a clip's edge is -1, and its in point is that of the transition's first frame.
      const double own_rate = rate_of(item, rate);
      double in = number(item, "in") / own_rate;
      if (start < 0) {
        start = edit_of(item.previous_sibling());
        in += (start - number(item.previous_sibling(), "start")) / rate;
      }
      if (end < 0) end = edit_of(item.next_sibling());
      Window inside = window.inside(start / rate, end / rate, in);
      add_markers(item, inside, own_rate);
      if (!shown || says(item, "enabled", "false") || inside.end <= inside.start) continue;

      inside.overlay = window.overlay || is_overlay(item);
      if (const Node sequence = whole(item.child("sequence")); !sequence.child("media").empty()) {
        place(sequence, inside, rate_of(sequence, rate), depth + 1);
      } else {
        stack_.add_clip(inside, item.child("file").attribute("id").value());
      }
    }
  }

  Stack stack_;
  std::map<std::string_view, Node> sequences_;
  Node top_;
};

}  // namespace

Timeline read_xmeml(const pugi::xml_node& root, const std::string& name) { return XmemlReader(root, name).read(); }

}  // namespace sonoreel
