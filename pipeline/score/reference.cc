#include "pipeline/score/reference.h"

#include "pipeline/score/presets.h"
#include "pipeline/score/schema.h"
#include "stages/base/text.h"
#include "stages/compose/writing.h"
#include "stages/elements/images/image.h"
#include "stages/elements/instruments/instrument.h"
#include "stages/elements/paths/path.h"
#include "stages/elements/scales/scales.h"
#include "stages/elements/signals.h"
#include "stages/master/channel.h"

namespace sonoreel {
namespace {

struct Entry {
  std::string group;
  std::string name;
  std::string text;
};

void add_rows(const Keys& keys, const std::string& prefix, bool nested, std::string& out) {
  for (const Key& key : keys) {
    const std::string typed = key.type == Key::Type::kChoice ? key.fallback.text : key.fallback.typed();
    const std::string fallback = key.is_required ? "required" : typed.empty() ? "" : "`" + typed + "`";
    out += fmt::format("| `{}{}` | {} | {} | {} |\n", prefix, key.name, describe_values(key), fallback, key.help);
    if (nested) add_rows(key.members, prefix + key.name + ".", true, out);
  }
}

std::string table_of(const Keys& keys, bool nested = true) {
  std::string out = "| Key | Takes | Default | Meaning |\n|---|---|---|---|\n";
  add_rows(keys, "", nested, out);
  return out;
}

template <class Kinds>
void add_group(std::vector<Entry>& entries, const std::string& group, const std::string& title,
               const std::string& selector, const Keys& common, const Kinds& kinds) {
  entries.push_back(
      {group, "",
       fmt::format("## {}\n", title) + (common.empty() ? ""
                                                       : "\nAll have these keys, beside those of their `" + selector +
                                                             "`.\n\n" + table_of(common))});
  for (const KindInfo& kind : kinds) {
    entries.push_back(
        {group, kind.name,
         fmt::format("### {} {} = \"{}\"\n\n{}\n\n{}", group, selector, kind.name, kind.help, table_of(kind.keys))});
  }
}

std::string signal_table() {
  std::string out = "## Signals\n\n| Signal | Meaning |\n|---|---|\n";
  for (const SignalKind& kind : signal_kinds())
    out += kind.help.empty() ? "" : fmt::format("| `{}` | {} |\n", kind.name, kind.help);
  return out +
         "| `mean.red`, `median.green`, `mode.blue`, `harmonic.brightness` | The mean, median, mode or harmonic mean "
         "of a frame's red, green, blue or brightness, in any pairing; 0 to 1. |\n"
         "| `NAME.x`, `NAME.y` | Where the path NAME is. |\n"
         "| `NAME.luma`, `NAME.red`, `NAME.green`, `NAME.blue` | What the picture shows there, 0 to 1. |\n"
         "| `NAME.mean.red` and the like | Those statistics of the `region` around it, under its `mask`. |\n";
}

std::vector<Entry> all_entries() {
  std::vector<Entry> entries = {{"score", "", "## The top of a score\n\n" + table_of(score_keys(), false)}};
  for (const Key& key : score_keys()) {
    if (key.members.empty()) continue;
    entries.push_back({key.name, "",
                       fmt::format(fmt::runtime(key.type == Key::Type::kTables ? "## [[{}]]\n\n{}" : "## [{}]\n\n{}"),
                                   key.name, table_of(key.members))});
  }
  entries.push_back({"part", "",
                     "## [part.NAME]\n\nFor pad, bass, lead, arp, kick and tick. [styles.md](styles.md#figures) "
                     "explains figures.\n\n" +
                         table_of(Writing::keys())});
  add_group(entries, "layer", "[layer.NAME]", "type", Channel::keys(), instrument_kinds());
  std::vector<std::string> names;
  for (const Value& instrument : instruments().items) names.push_back("`" + instrument.name + "`");
  entries.push_back({"instruments", "", "## Instruments\n\nA voice's `instrument` is one of " + join(names) + ".\n"});
  add_group(entries, "filter", "Filters", "type", {}, filter_kinds());
  add_group(entries, "image", "[image.NAME]", "source", Image::keys(), image_kinds());
  add_group(entries, "scale", "[scale.NAME]", "type", {}, scale_kinds());
  add_group(entries, "path", "[path.NAME]", "type", Path::keys(), path_kinds());
  entries.push_back({"signals", "", signal_table()});
  return entries;
}

}  // namespace

std::string key_reference(const std::string& topic) {
  std::vector<std::string> parts;
  std::vector<std::string> topics;
  if (topic.empty())
    parts.emplace_back(
        "# Score keys\n\n`sonoreel keys` prints this page, and `sonoreel keys TOPIC` one part of it. "
        "[scores.md](scores.md) explains the format.\n");
  for (const Entry& entry : all_entries()) {
    topics.push_back(entry.name.empty() ? entry.group : entry.name);
    if (topic.empty() || lower(topic) == entry.group || lower(topic) == entry.name) parts.push_back(entry.text);
  }
  if (parts.empty())
    throw UsageError("there is no topic \"{}\"; the nearest is \"{}\"", topic, nearest_name(topic, topics));
  return join(parts, "\n");
}

}  // namespace sonoreel
