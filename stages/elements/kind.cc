#include "stages/elements/kind.h"

#include <algorithm>

#include "stages/base/error.h"
#include "stages/base/text.h"

namespace sonoreel {

int kind_index(const Value& table, const std::vector<std::string>& names, const std::string& selector,
               const std::string& path, const std::vector<std::string>& siblings) {
  if (!table.is_table()) throw UsageError("{}: {} must be a table with a {}", table.origin.text(), path, selector);
  const Value* given = table.find(selector);
  if (given == nullptr) {
    if (siblings.empty())
      throw UsageError("{}: {}.{}: is missing; give one of {}", table.origin.text(), path, selector, join(names));
    throw UsageError("{}: there is no {} \"{}\"; the nearest is \"{}\" (of {}). A new one needs a {}: {}",
                     table.origin.text(), path.substr(0, path.find('.')), table.name,
                     nearest_name(table.name, siblings), join(siblings), selector, join(names));
  }
  const auto found = std::ranges::find(names, lower(trim(given->text)));
  if (found != names.end()) return static_cast<int>(found - names.begin());
  throw UsageError("{}: {}.{}: {} is unknown; the nearest known is \"{}\" (of {})", given->origin.text(), path,
                   selector, given->typed(), nearest_name(given->text, names), join(names));
}

}  // namespace sonoreel
