#include "stages/timeline/xml.h"

#include <algorithm>

#include "stages/base/error.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

struct DepthGauge : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& /*node*/) override { return depth() < limits::kTimelineDepth; }
};

}  // namespace

pugi::xml_node only_sequence(const std::vector<pugi::xml_node>& sequences, const std::string& name) {
  if (sequences.size() == 1) return sequences[0];
  throw UsageError("{}: it holds {} sequences; export the film's, and only that", name, sequences.size());
}

void for_each_element(const pugi::xml_node& root, const std::function<bool(const pugi::xml_node&)>& visit) {
  for (const pugi::xml_node& child : root.children()) {
    if (child.type() == pugi::node_element && visit(child)) for_each_element(child, visit);
  }
}

// pugixml neither expands entities nor opens other files.
Timeline read_xml(std::string_view text, const std::string& name) {
  pugi::xml_document document;
  const pugi::xml_parse_result result = document.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_trim_pcdata, pugi::encoding_utf8);
  if (!result) {
    throw UsageError("{}:{}: this XML is damaged: {}", name,
                     1 + std::ranges::count(text.substr(0, result.offset), '\n'), lower(result.description()));
  }
  if (DepthGauge gauge; !document.traverse(gauge))
    throw UsageError("{}: it is nested past the limit of {}", name, limits::kTimelineDepth);
  const pugi::xml_node root = document.document_element();
  if (is(root, "xmeml")) return read_xmeml(root, name);
  if (is(root, "fcpxml")) return read_fcpxml(root, name);
  throw UsageError(
      "{}: this XML is neither Final Cut Pro 7's nor FCPXML; export one of those, OpenTimelineIO or an EDL", name);
}

}  // namespace sonoreel
