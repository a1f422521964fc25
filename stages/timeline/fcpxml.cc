// FCPXML. An item's offset is in its parent's time, and its start is where its own time begins.
#include <algorithm>
#include <climits>
#include <map>

#include "stages/base/error.h"
#include "stages/base/text.h"
#include "stages/timeline/stack.h"
#include "stages/timeline/xml.h"

namespace sonoreel {
namespace {

using Node = pugi::xml_node;

bool is_one_of(const Node& node, std::initializer_list<std::string_view> tags) {
  return std::ranges::count(tags, node.name()) > 0;
}

bool is_overlay(const Node& item) {
  const Node blend = item.child("adjust-blend");
  const auto scale = words(item.child("adjust-transform").attribute("scale").value());
  const bool inset = !scale.empty() && std::abs(parse_number(scale[0]).value_or(1)) < 0.75;
  return is(item, "title") || inset || blend.attribute("amount").as_double(1) < 1 ||
         blend.attribute("mode").as_int() != 0;
}

class FcpxmlReader {
 public:
  FcpxmlReader(const Node& root, const std::string& name) : name_(name), stack_(name) {
    std::vector<Node> tops;
    for_each_element(root, [&](const Node& node) {
      if (is(node.parent(), "resources")) resources_.emplace(node.attribute("id").value(), node);
      if (is(node, "sequence") && is(node.parent(), "project")) tops.push_back(node);
      return !is(node, "sequence");
    });
    top_ = only_sequence(tops, name);
  }

  Timeline read() && {
    const double start = time(top_, "tcStart");
    place_children(top_, {}, {}, true, 0);
    return std::move(stack_).finish(
        {start, start + time(top_, "duration"), 1 / time(resource(top_, "format"), "frameDuration")});
  }

 private:
  Node resource(const Node& node, const char* attribute) const {
    const auto found = resources_.find(node.attribute(attribute).value());
    return found != resources_.end() ? found->second : Node();
  }

  // Like "1001/30000s".
  double time(const Node& node, const char* attribute, double otherwise = 0) const {
    std::string_view text = trim(node.attribute(attribute).value());
    if (text.empty()) return otherwise;
    text.remove_suffix(text.ends_with('s') ? 1 : 0);
    const size_t slash = text.find('/');
    const double seconds = parse_number(text.substr(0, slash)).value_or(NAN) /
                           (slash == std::string_view::npos ? 1 : parse_number(text.substr(slash + 1)).value_or(NAN));
    if (std::isfinite(seconds)) return seconds;
    throw UsageError("{}: a {}'s {} is not a time like 1001/30000s", name_, node.name(), attribute);
  }

  // What a clip contains is trimmed with it. What is only connected to it, in another lane, is not.
  void place_children(const Node& parent, const Window& contained, const Window& connected, bool shown, int depth) {
    double next = time(parent, "start");
    for (const Node& item : parent.children()) {
      stack_.visit(depth);
      const int lane = item.attribute("lane").as_int();
      Window window = lane == 0 ? contained : connected;
      if (window.height.empty()) window.height.push_back(0);
      window.height.back() =
          static_cast<int>(std::clamp<int64_t>(int64_t{window.height.back()} + lane, INT_MIN, INT_MAX));

      const double offset = time(item, "offset", lane == 0 ? next : 0);
      const double end = offset + time(item, "duration");
      if (is_one_of(item, {"marker", "chapter-marker"})) {
        stack_.add_marker(contained, time(item, "start"));
      } else if (is(item, "transition")) {
        if (shown)
          stack_.add_blend(window, {effect_called(item.attribute("name").value()), (offset + end) / 2, offset, end});
      } else if (is(item, "spine")) {
        window.origin = window.on_record(time(item, "offset"));
        place_children(item, window, window, shown || lane != 0, depth + 1);
      } else if (is(item, "audition")) {
        // Its first clip is the one that has been picked.
        place(item.first_child(), window, offset, shown || lane != 0, depth + 1);
        if (lane == 0) next = offset + time(item.first_child(), "duration");
      } else if (is_one_of(item, {"asset-clip", "clip", "ref-clip", "sync-clip", "mc-clip", "video", "audio", "title",
                                  "gap"})) {
        place(item, window, offset, shown || lane != 0, depth + 1);
        if (lane == 0) next = end;
      }
    }
  }

  void place(const Node& item, const Window& window, double offset, bool shown, int depth) {
    const Node media = resource(item, "ref");
    const double length = time(item, "duration", time(media, "duration"));
    Window inside = window.inside(offset, offset + length, time(item, "start"));
    Window connected = inside;
    connected.start = window.start;
    connected.end = window.end;
    inside.overlay = window.overlay || is_overlay(item) || is_overlay_name(media.attribute("src").value()) ||
                     is_overlay_name(media.child("media-rep").attribute("src").value());
    shown = shown && item.attribute("enabled").as_bool(true) &&
            item.attribute("srcEnable").value() != std::string_view("audio");

    if (is(item, "ref-clip")) {
      if (shown) place_children(media.child("sequence"), inside.track(0), inside.track(0), true, depth + 1);
    } else if (is(item, "mc-clip") && shown) {
      const Node angle = item.find_child([](const Node& source) {
        return is(source, "mc-source") && source.attribute("srcEnable").value() != std::string_view("audio");
      });
      stack_.add_clip(inside, std::string(item.attribute("ref").value()) + angle.attribute("angleID").value());
    } else if (shown && (is_one_of(item, {"video", "title"}) ||
                         (is(item, "asset-clip") && media.attribute("hasVideo").as_bool(!media)))) {
      stack_.add_clip(inside, is(item, "title") ? "" : item.attribute("ref").value());
    }
    place_children(item, inside, connected, shown, depth);
  }

  const std::string& name_;
  Stack stack_;
  std::map<std::string_view, Node> resources_;
  Node top_;
};

}  // namespace

Timeline read_fcpxml(const pugi::xml_node& root, const std::string& name) { return FcpxmlReader(root, name).read(); }

}  // namespace sonoreel
