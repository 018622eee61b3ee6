// The pair closure between groups. Within a block the infector's rates are single numbers, and the infectee's
// are those of its tile. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/tile_products.hpp"

namespace seirc::SEIRC_ISA {

template <int Lanes>
class GroupLinks {
  using Lane = Tile<Lanes>;
  using Part = typename Lane::Part;

 public:
  GroupLinks(const Tables& tables, const Tiling& tiling, const Tiles<Lanes>& results)
      : tables_(tables), sides_(tables.equations->sides), tiling_(tiling), results_(results) {}

  void follow(const std::vector<double>& shared) { of_infectees_.follow(shared); }

  // Works out T, which must follow the other results.
  void pull(const double* y) const {
    for (int tile = 0; tile < tiling_.tiles; ++tile) {
      for (const LinkSides::Pull& pull : sides_.pulls) Lane::all(0).store(results_.at(tile, pull.hazard));
      for (const LinkSides::Pull& pull : sides_.pulls)
        (results_.load(tile, pull.hazard) + hazard(y, tile, pull)).store(results_.at(tile, pull.hazard));
    }
  }

  // `contacts` are by block, and `exposure` by tile.
  void derivative(const double* y, const Tiles<Lanes>& coefficients, const double* contacts,
                  const double* exposure, double* dy) const {
    for (int tile = 0; tile < tiling_.tiles; ++tile)
      for (int block = tiling_.first_block[tile]; block < tiling_.first_block[tile + 1]; ++block) {
        const int infector = tiling_.reaching[block];
        const double* const links = y + start_of(block);
        double* const slopes = dy + start_of(block);
        for (const auto& [row, products] : tables_.unpacked.of_infectors) {
          of_infectees_.add_up(coefficients.at(tile), links + row * row_length_, slopes + row * row_length_);
          add_rows(products, &coefficients.of(infector, 0), links, slopes + row * row_length_);
        }
        const Lane met = Lane::load(contacts + block * Lanes) * Lane::load(exposure + tile * Lanes);
        for (const auto& [row, column, state, weight, at_risk] : sides_.births) {
          double* const slope = slopes + row * row_length_ + column * Lanes;
          const double infecting =
              results_.of(infector, weight) * y[tiling_.place(state, infector, tables_.count)];
          (Lane::load(slope) + met * results_.load(tile, at_risk) * infecting).store(slope);
        }
      }
  }

  void list(int groups, const double* contacts, const double* exposure, Hazards& all) const {
    for (int group = 0; group < groups; ++group)
      for (int block = tiling_.first_block[group / Lanes]; block < tiling_.first_block[group / Lanes + 1];
           ++block) {
        const int infector = tiling_.reaching[block], lane = group % Lanes;
        const auto link = [&](int row, int column) {
          return int(start_of(block) + row * row_length_ + column * Lanes + lane);
        };
        const auto results_of = [&](int end) {
          return [this, end](int result) { return results_.of(end, result); };
        };
        const LinkMatrix& links = tables_.equations->links;
        for (int column = 0; column < std::ssize(links.columns); ++column)
          list_flows(all, sides_.of_infectors, results_of(infector),
                     [&](int row) { return link(row, column); });
        for (int row = 0; row < std::ssize(links.rows); ++row)
          list_flows(all, sides_.of_infectees, results_of(group),
                     [&](int column) { return link(row, column); });
        const double met = contacts[block * Lanes + lane] * exposure[group];
        for (const auto& [row, column, state, weight, at_risk] : sides_.births)
          all.add(none, link(row, column), none, tiling_.place(state, infector, tables_.count),
                  met * results_.of(group, at_risk) * results_.of(infector, weight));
      }
  }

 private:
  std::ptrdiff_t start_of(int block) const {
    return tiling_.first_link(tables_.count) +
           block * std::ssize(tables_.equations->links.rows) * row_length_;
  }

  // A solver's error can take links below zero, or above the people on them.
  SEIRC_INLINE Lane hazard(const double* y, int tile, const LinkSides::Pull& pull) const {
    Lane linked = Lane::all(0), pulled = linked;
    for (int block = tiling_.first_block[tile]; block < tiling_.first_block[tile + 1]; ++block) {
      Lane sum = Lane::all(0);
      for (int row : pull.rows)
        sum += Lane::load(y + start_of(block) + row * row_length_ + pull.column * Lanes);
      sum = Lane::of([&](int nth) SEIRC_UNROLLED { return sum.part[nth].larger(Part::all(0)); });
      linked += sum;
      pulled += sum * results_.of(tiling_.reaching[block], pull.rate);
    }
    const int state = tables_.equations->links.columns[pull.column];
    const Lane people = Lane::load(y + tiling_.place(state, tile * Lanes, tables_.count));
    return Lane::of([&](int nth) SEIRC_UNROLLED {
      return pulled.part[nth] / people.part[nth].larger(linked.part[nth]).larger(Part::all(1e-300));
    });
  }

  void add_rows(std::span<const Factors> products, const double* coefficients, const double* links,
                double* slopes) const {
    for (; products.size() > 4; products = products.subspan(4))
      add_rows<4>(products, coefficients, links, slopes);
    unroll<4>([&]<int Less>() SEIRC_UNROLLED {
      if (products.size() == Less + 1) add_rows<Less + 1>(products, coefficients, links, slopes);
    });
  }

  template <int Count>
  SEIRC_INLINE void add_rows(std::span<const Factors> products, const double* coefficients,
                             const double* links, double* slopes) const {
    double factors[Count];
    const double* rows[Count];
    unroll<Count>([&]<int Nth>() SEIRC_UNROLLED {
      factors[Nth] = coefficients[products[Nth].coefficient * Lanes];
      rows[Nth] = links + products[Nth].source * row_length_;
    });
    for (std::ptrdiff_t place = 0, end = row_length_; place < end; place += Lanes) {
      Lane sum = Lane::load(slopes + place);
      unroll<Count>([&]<int Nth>() SEIRC_UNROLLED { sum += Lane::load(rows[Nth] + place) * factors[Nth]; });
      sum.store(slopes + place);
    }
  }

  const Tables& tables_;
  const LinkSides& sides_;
  const Tiling& tiling_;
  const Tiles<Lanes>& results_;
  TileProducts<Lanes> of_infectees_{tables_.unpacked.of_infectees};
  const std::ptrdiff_t row_length_ = std::ssize(tables_.equations->links.columns) * Lanes;
};

}  // namespace seirc::SEIRC_ISA
