#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/score/schema.h"
#include "pipeline/score/stand_in.h"
#include "stages/compose/direction.h"
#include "stages/compose/midi.h"
#include "stages/compose/pieces.h"
#include "stages/elements/images/image.h"
#include "stages/elements/instruments/instrument.h"
#include "stages/elements/paths/path.h"
#include "stages/elements/scales/scales.h"
#include "stages/master/channel.h"

namespace sonoreel {

struct Chair;
struct Heritage;

using Performances = std::map<std::string, std::vector<Performance>>;  // by layer

struct Layer {
  std::string name;
  std::unique_ptr<Instrument> instrument;
  Channel channel;
  Rests rests;                   // where cues and pieces leave it out
  std::optional<int> program;    // General MIDI's, from 0
  int room = 0;                  // whose reverb it sends to
  std::vector<Span> stage = {};  // the pieces that it plays

  // Its notes as a MIDI file or a SoundFont takes them, a track for each part.
  std::vector<MidiTrack> tracks(const Take& music, const std::vector<Performance>& performances) const;
};

// A score's elements, built for one film. Each is built when it is first referred to, and references are checked
// for cycles. The supplies must outlive it. Not for several threads, though what it builds may be. A style that only
// some pieces have is played by a guest: a second ensemble, whose layers' names begin with that style's.
class Ensemble : public Patchbay {
 public:
  // A rehearsal, in which nothing is composed.
  Ensemble(const ScoreFile& score, StandIn& stand_in) : Ensemble(score, stand_in, std::nullopt, nullptr, nullptr) {}
  // `known` comes from a rehearsal, since the composer needs to know who plays what before any layer is built.
  // `heritage`, if there is one, must outlive it too.
  Ensemble(const ScoreFile& score, Supplies& supplies, const Performances& known, const Heritage* heritage = nullptr)
      : Ensemble(score, supplies, std::optional(known), heritage, nullptr) {}

  const Settings& top() const { return top_; }
  const std::vector<Cue>& cues() const { return cues_; }
  const Rests& silences() const { return silences_; }
  const Performances& performances() const { return performances_; }
  bool has_composed() const { return take_.has_value(); }

  // What has been drawn on so far: elements by their paths, "compose", "seed", "reverb", "overlay" and "reading".
  const std::set<std::string>& in_use() const { return in_use_; }
  // Every layer, in the order written; and whether mute and solo let one be heard.
  const std::vector<Settings>& layer_settings() const { return layers_.settings; }
  bool is_audible(const Settings& layer) const;
  // One of its own, or a guest's by its whole name.
  Layer build_layer(const std::string& name);
  std::vector<Layer> build_audible_layers();
  std::vector<std::string> audible_layer_names() const;
  // Its own reverb, and then its guests'.
  std::vector<ReverbSettings> rooms() const;
  std::vector<const ScoreFile*> guest_scores() const;
  std::vector<Span> pieces() const;
  const Image& image(const std::string& name) { return image(name, top_, "image"); }
  // Builds whatever nothing has referred to, to find its faults.
  void check_everything();

  const Clock& clock() const override { return supplies_.reading().clock; }
  const Reading& reading() override;
  Supplies& supplies() override { return supplies_; }
  const Take& take() override;
  std::vector<Note> perform(const Performance& performance) override;
  Random random() override;
  const Scale& scale(const std::string& name, const Settings& user, std::string_view key) override;
  const Image& image(const std::string& name, const Settings& user, std::string_view key) override;
  const Path& path(const std::string& name, const Settings& user, std::string_view key) override;
  std::unique_ptr<Instrument> instrument(const std::string& name, const Settings& user, std::string_view key) override;
  Signal signal(const std::string& name, const Settings& user, std::string_view key) override;
  std::vector<std::string> signal_names() const override;
  std::vector<std::string> image_names() const override { return images_.names(); }
  const std::vector<Settings>& path_settings() const override { return paths_.settings; }

 private:
  // The declared elements of one sort.
  template <class KindOf, class Element>
  struct Shelf {
    std::string sort;
    std::vector<Settings> settings;
    std::vector<const KindOf*> kinds;
    std::vector<std::unique_ptr<Element>> built;
    std::vector<int64_t> reads;

    void declare(const Settings& top, const std::string& prefix, const std::vector<KindOf>& known,
                 const std::string& selector, const Keys& common, int most);
    std::vector<std::string> names() const;
    size_t find(const std::string& name, const Settings& user, std::string_view key) const {
      const auto found = std::ranges::find(settings, name, &Settings::name);
      return found != settings.end() ? found - settings.begin() : refuse(name, user, key);
    }
    [[noreturn]] size_t refuse(const std::string& name, const Settings& user, std::string_view key) const;
  };
  Ensemble(const ScoreFile& score, Supplies& supplies, std::optional<Performances> known, const Heritage* heritage,
           Ensemble* host);

  // A piece, and who plays it.
  struct Billing {
    Placement place;
    std::optional<Settings> table;
    Ensemble* players;
  };

  struct UnderWay {
    std::string path;
    int64_t reads;
  };

  // Runs `build` with `path` on the stack of elements under way, and returns how many reads one value of it takes.
  int64_t guarded(const std::string& path, const Settings& user, std::string_view key,
                  const std::function<void()>& build);
  template <class KindOf, class Element, class Build>
  const Element& resolve(Shelf<KindOf, Element>& shelf, const std::string& name, const Settings& user,
                         std::string_view key, Build build);
  void count_reads(int64_t reads, const Settings& user, std::string_view key);
  void bill_pieces();
  void take_cues();
  Ensemble& host() { return host_ != nullptr ? *host_ : *this; }
  std::vector<Span> stage();
  // The layers that are heard, each with its ensemble, in the order of the pieces.
  std::vector<std::pair<Ensemble*, std::string>> audible() const;
  void add_rests(const std::string& name, Layer& layer);
  std::vector<Chair> chairs(const Take& music) const;

  Direction direction(const std::optional<Settings>& piece);
  Commission commission(const Billing& billing);
  Take write_music();

  ScoreFile score_;
  Supplies& supplies_;
  std::optional<Performances> known_;
  const Heritage* heritage_;
  Ensemble* host_;      // null unless it is a guest
  std::string prefix_;  // of its layers' names
  Settings top_;
  Shelf<ScaleKind, Scale> scales_{"scale"};
  Shelf<ImageKind, Image> images_{"image"};
  Shelf<PathKind, Path> paths_{"path"};
  Shelf<InstrumentKind, Instrument> layers_{"layer"};
  std::vector<Cue> cues_;
  Rests silences_;
  std::vector<std::unique_ptr<Ensemble>> guests_;
  std::vector<Billing> billings_;  // the host has them all
  std::optional<Take> take_;
  std::map<std::string, Signal> signals_;
  std::vector<UnderWay> under_way_;
  std::set<std::string> in_use_;
  std::string performer_;
  Performances performances_;
};

}  // namespace sonoreel
