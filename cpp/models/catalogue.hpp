// Every model, found by its key.
#pragma once

#include "models/links.hpp"
#include "models/seir.hpp"
#include "models/seirc.hpp"
#include "models/seirc_compact.hpp"
#include "models/seirc_sustained.hpp"
#include "models/seirt.hpp"
#include "models/seirtti.hpp"

namespace seirc {

template <class... Models>
struct ModelSet {
  template <class Another>
  using With = ModelSet<Models..., Another>;

  // Returns Use<Model>::value for the model with this key.
  template <template <class> class Use>
  static auto find(std::string_view key) {
    constexpr std::array keys{Models::key...};
    constexpr std::array values{Use<Models>::value...};
    for (std::size_t index = 0; index < keys.size(); ++index)
      if (keys[index] == key) return values[index];
    throw std::invalid_argument("no model has the key " + std::string(key));
  }
};

using EquationModels =
    ModelSet<Seir, Seirt, Seirc, SeircInfectees, SeircSustained, SeircCompact, TtiMemory, TtiMarked>;
using AllModels = EquationModels::With<TtiAgents>::With<SeircEveryLink>;
using StatedModels = ModelSet<Seir, Seirt, Seirc, SeircInfectees>;

}  // namespace seirc
