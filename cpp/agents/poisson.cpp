#include "agents/poisson.hpp"

namespace seirc {

const PoissonTables& PoissonTables::shared() {
  static const PoissonTables tables;
  return tables;
}

// The tail that is cut off has a chance below 2^-64.
PoissonTables::PoissonTables() {
  Table table;
  for (unsigned index = 0; index < std::size(tables_); ++index) {
    const double mean = index < parts ? double(index) / parts : index - parts;
    const int outcomes = 3 * int(mean) + 26;
    table.clear(outcomes);
    double weight = 1;
    for (int count = 0; count < outcomes; weight *= mean / ++count) table.add(std::uint8_t(count), weight);
    table.finish();
    tables_[index] = table.append_to(cells_);
  }
}

}  // namespace seirc
