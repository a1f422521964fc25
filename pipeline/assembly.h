#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/score/schema.h"
#include "stages/compose/direction.h"
#include "stages/images/image.h"
#include "stages/instruments/instrument.h"
#include "stages/master/channel.h"
#include "stages/paths/path.h"
#include "stages/scales/scales.h"

namespace sonoreel {

// A part that a layer plays.
struct Performance {
  Part part;
  int transpose;
};
using Performances = std::map<std::string, std::vector<Performance>>;  // by layer

struct Layer {
  std::string name;
  std::unique_ptr<Instrument> instrument;
  Channel channel;
  Rests rests;  // where cues leave it out
};

// A score's elements, built for one film. Each is built when it is first referred to, and references are checked
// for cycles. The film must outlive it. Not for several threads, though what it builds may be.
class Assembly : public Scheme {
 public:
  // `known` comes from an earlier assembly of the same score, since the composer needs to know who plays what before
  // any layer is built. Without it this is a rehearsal, and nothing is composed.
  Assembly(const Score& score, Film& film, std::optional<Performances> known);

  const Settings& top() const { return top_; }
  const std::vector<Cue>& cues() const { return cues_; }
  const Rests& silences() const { return silences_; }
  const Performances& performances() const { return performances_; }
  bool has_composed() const { return composition_.has_value(); }

  // Every layer, in the order written; and whether mute and solo let one be heard.
  const std::vector<Settings>& layer_settings() const { return layers_.settings; }
  bool is_audible(const Settings& layer) const;
  Layer build_layer(const std::string& name);
  std::vector<Layer> build_audible_layers();
  const Image& image(const std::string& name) { return image(name, top_, "image"); }
  // Builds whatever nothing has referred to, to find its faults.
  void check_everything();

  const Clock& clock() const override { return film_.reading().clock; }
  Film& film() override { return film_; }
  const Composition& composition() override;
  const std::vector<Note>& perform(Part part, int transpose) override;
  Random random() const override { return Random(top_.integer("seed")); }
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

    void declare(const Settings& top, const std::vector<KindOf>& known, const std::string& selector, const Keys& common,
                 int most);
    std::vector<std::string> names() const;
    size_t find(const std::string& name, const Settings& user, std::string_view key) const;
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
  Direction direction();

  Film& film_;
  std::optional<Performances> known_;
  Settings top_;
  Shelf<ScaleKind, Scale> scales_{"scale"};
  Shelf<ImageKind, Image> images_{"image"};
  Shelf<PathKind, Path> paths_{"path"};
  Shelf<InstrumentKind, Instrument> layers_{"layer"};
  std::vector<Cue> cues_;
  Rests silences_;
  std::optional<Composition> composition_;
  std::map<std::string, Signal> signals_;
  std::vector<UnderWay> under_way_;
  std::string performer_;
  Performances performances_;
};

}  // namespace sonoreel
