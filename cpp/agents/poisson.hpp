// Poisson numbers from tables, at a cost that hardly grows with the mean.
#pragma once

#include "agents/alias.hpp"

namespace seirc {

class PoissonTables {
 public:
  static const PoissonTables& shared();

  // Draws for all of a mean but less than a sixteenth, which it leaves there.
  std::int64_t take_from(double& mean, Random& random) const {
    auto steps = unsigned(mean * parts);
    mean -= steps * (1.0 / parts);
    std::int64_t drawn = draw(steps % parts, random);
    for (steps /= parts; steps > largest; steps -= largest) drawn += draw(parts + largest, random);
    return drawn + draw(parts + steps, random);
  }

 private:
  static constexpr unsigned parts = 16, largest = 48;
  using Table = AliasTable<std::uint8_t>;

  PoissonTables();
  int draw(unsigned table, Random& random) const {
    return tables_[table].in(cells_.data()).draw(random.bits());
  }

  std::vector<Table::Cell> cells_;
  Table::Stored tables_[parts + largest + 1];  // for each sixteenth, then each whole number
};

}  // namespace seirc
