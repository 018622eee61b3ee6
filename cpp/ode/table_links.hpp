// The slopes of a form's links, in one scenario. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/tile.hpp"

namespace seirc::SEIRC_ISA {

// A result of the arithmetic is at results[index * Apart].
template <int Apart>
class TableLinks {
  static constexpr int width = SEIRC_WIDTH, most_at_once = 8;
  using Vector = Pack<width>;

 public:
  explicit TableLinks(const Tables& tables)
      : bands_(tables.link_bands),
        first_(tables.equations->links.first),
        stride_(tables.equations->links.stride),
        rows_(int(tables.equations->links.rows.size())) {}

  void follow(const double* results) {
    of_infectees_.follow(results);
    of_infectors_.follow(results);
  }

  void derivative(const double* results, const double* y, double* dy) const {
    for (std::size_t row = 0; row < bands_.at_risk.size(); ++row) {
      double* const people = at_risk_.data() + row * stride_;
      for (const auto& [column, result] : bands_.at_risk[row]) people[column] = 0;
      for (const auto& [column, result] : bands_.at_risk[row]) people[column] += results[result * Apart];
    }
    of_infectees_.drive(results);
    of_infectors_.drive(results);
    for (int part = 0; part * width < stride_; ++part)
      move_infectees(part, y + first_, dy + first_ + part * width);
    int place = 0;
    for (; place + 2 * width <= stride_; place += 2 * width) move_infectors<2>(results, y, dy, place);
    if (place < stride_) move_infectors<1>(results, y, dy, place);
  }

 private:
  template <int Width>
  class Coefficients {
   public:
    explicit Coefficients(const LinkBands::Side& side) : side_(side) {}

    void follow(const double* results) {
      std::fill_n(fixed_.data(), count_ * Width, 0);
      for (const auto& [number, rate, sign] : side_.parts)
        fixed_.data()[number] += sign * results[rate * Apart];
      std::copy_n(fixed_.data(), side_.targets * Width, now.data());
    }

    SEIRC_INLINE void drive(const double* results) const {
      Number *const all = reinterpret_cast<Number*>(now.data()), *const fixed =
                                                                     reinterpret_cast<Number*>(fixed_.data());
      for (const LinkBands::Driven& each : side_.driven) all[each.target] = fixed[each.target];
      for (const auto& [target, term, driver] : side_.driven)
        all[target] += fixed[term] * results[driver * Apart];
    }

   private:
    using Number = std::conditional_t<Width == 1, double, Vector>;
    const LinkBands::Side& side_;
    const std::size_t count_ = side_.targets + side_.driven.size();
    Packs<Width> fixed_{count_};

   public:
    Packs<Width> now{count_};
  };

  SEIRC_INLINE void move_infectees(int part, const double* links, double* slopes) const {
    const int first = bands_.first_of_part[part], end = bands_.first_of_part[part + 1];
    const int count = (end - first - 1) % most_at_once + 1;
    unroll<most_at_once>([&]<int Less>() SEIRC_UNROLLED {
      if (count == Less + 1) add_bands<Less + 1, true>(first, links, slopes);
    });
    for (int band = first + count; band < end; band += most_at_once)
      add_bands<most_at_once, false>(band, links, slopes);
  }

  // The first bands of a part bring the diagonals of both sides.
  template <int Count, bool First>
  void add_bands(int band, const double* links, double* slopes) const {
    Vector factors[Count];
    std::ptrdiff_t sources[Count];
    unroll<Count>([&]<int Nth>() SEIRC_UNROLLED {
      factors[Nth] = of_infectees_.now[band + Nth], sources[Nth] = bands_.sources[band + Nth];
    });
    const std::ptrdiff_t stride = stride_;
    for (const double *exit = of_infectors_.now.data(), *end = exit + rows_; exit < end;
         ++exit, links += stride, slopes += stride) {
      const Vector own = Vector::load(links + sources[0]);
      Vector sums[2] = {own * factors[0], First ? own * *exit : Vector::load(slopes)};
      unroll<Count - 1>([&]<int Nth>() SEIRC_UNROLLED {
        sums[Nth % 2] += factors[1 + Nth] * Vector::load(links + sources[1 + Nth]);
      });
      (sums[0] + sums[1]).store(slopes);
    }
  }

  template <int Parts>
  SEIRC_INLINE void move_infectors(const double* results, const double* y, double* dy, int place) const {
    const std::ptrdiff_t stride = stride_;
    double* const slopes = dy + first_ + place;
    const double *const links = y + first_ + place, *const factors = of_infectors_.now.data() + rows_;
    const int *const sources = bands_.source_rows.data(), *const ends = bands_.first_of_row.data() + 1;
    using Run = Tile<Parts * width>;
    for (int row = 0, rows = rows_, term = 0; row < rows; ++row) {
      Run sum = Run::load(slopes + row * stride);
      for (const int end = ends[row]; term < end; ++term)
        sum += Run::load(links + sources[term]) * factors[term];
      sum.store(slopes + row * stride);
    }
    const double* const people = at_risk_.data() + place;
    for (const auto [row, infector, weight, at_risk] : bands_.births)
      (Run::load(slopes + row * stride) +
       Run::load(people + at_risk * stride) * (results[weight * Apart] * y[infector]))
          .store(slopes + row * stride);
  }

  const LinkBands& bands_;
  const int first_, stride_, rows_;
  Coefficients<width> of_infectees_{bands_.of_infectees};
  Coefficients<1> of_infectors_{bands_.of_infectors};
  Packs<1> at_risk_{bands_.at_risk.size() * stride_};
};

}  // namespace seirc::SEIRC_ISA
