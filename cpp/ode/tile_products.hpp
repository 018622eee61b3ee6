// A table of products whose factors are tiles. Loads bound its speed, so a coefficient that is the same in
// every group is kept as one number. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/tile.hpp"

namespace seirc::SEIRC_ISA {

template <int Lanes>
class TileProducts {
  using Lane = Tile<Lanes>;

 public:
  explicit TileProducts(const std::vector<Row>& rows) : rows_(rows) { sums_.reserve(rows.size()); }
  TileProducts(const TileProducts&) = delete;

  // `shared` has the value of each coefficient that never differs by group, and NaN for the others.
  void follow(const std::vector<double>& shared) {
    std::size_t most_terms = 0;
    for (const Row& row : rows_) most_terms += row.products.size();
    sums_.clear();
    terms_.resize(most_terms);
    Term* term = terms_.data();
    for (const auto& [target, products] : rows_) {
      Sum& sum = sums_.emplace_back(Sum{target * Lanes, {}});
      for (bool differs : {false, true}) {
        for (const auto& [coefficient, source] : products)
          if (const double value = shared[coefficient]; std::isnan(value) == differs && value != 0)
            *term++ = {value, coefficient * Lanes, source * Lanes};
        sum.ends[differs] = term;
      }
    }
  }

  SEIRC_INLINE void add_up(const double* coefficients, const double* sources, double* out) const {
    const Term* term = terms_.data();
    for (const auto& [target, ends] : sums_) {
      Lane sum = Lane::all(0);
      for (; term != ends[0]; ++term) sum += Lane::load(sources + term->source) * term->value;
      for (; term != ends[1]; ++term)
        sum += Lane::load(sources + term->source) * Lane::load(coefficients + term->coefficient);
      sum.store(out + target);
    }
  }

 private:
  struct Term {
    double value;
    int coefficient, source;
  };
  struct Sum {
    std::ptrdiff_t target;
    const Term* ends[2];  // of the terms with one number, and then of those with a tile
  };

  const std::vector<Row>& rows_;
  std::vector<Sum> sums_;
  std::vector<Term> terms_;
};

}  // namespace seirc::SEIRC_ISA
