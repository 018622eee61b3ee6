// Works out a table of products. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/shape.hpp"

namespace seirc::SEIRC_ISA {

template <class Shape, bool Streamed, bool OnDiagonal>
class AddUp {
 public:
  [[gnu::noinline]] static void run(const Products& all, const double* coefficients, const double* sources,
                                    double* out) {
    AddUp self(all.words.data(), coefficients + Streamed * all.first_coefficient * Shape::width, sources,
               out);
    for (const auto [count, targets] : all.batches) {
      // clang-format off
      switch (count) {
        case 1: self.rows_of<1>(targets); break;
        case 2: self.rows_of<2>(targets); break;
        case 3: self.rows_of<3>(targets); break;
        case 4: self.rows_of<4>(targets); break;
        case 5: self.rows_of<5>(targets); break;
        case 6: self.rows_of<6>(targets); break;
        case 7: self.rows_of<7>(targets); break;
        case 8: self.rows_of<8>(targets); break;
        case 9: self.rows_of<9>(targets); break;
        case 10: self.rows_of<10>(targets); break;
        case 11: self.rows_of<11>(targets); break;
        case 12: self.rows_of<12>(targets); break;
        default: self.long_rows(targets, count);
      }
      // clang-format on
    }
  }

 private:
  using Vector = typename Shape::Vector;
  using Word = std::uint64_t;
  using Field = std::conditional_t<Streamed, std::uint16_t, std::uint32_t>;
  static constexpr int per_word = sizeof(Word) / sizeof(Field), per_product = Streamed ? 1 : 2;
  static constexpr std::ptrdiff_t vector_unit = sizeof(Vector) / Products::units_a_vector;
  static constexpr std::ptrdiff_t source_unit = Shape::span == 1 ? vector_unit : sizeof(double);

  AddUp(const Word* row, const double* coefficients, const double* sources, double* out)
      : row_(row), coefficients_(coefficients), sources_(sources), out_(out) {}

  template <int Count>
  SEIRC_INLINE void rows_of(int targets) {
    const Word* const end = row_ + std::ptrdiff_t{targets} * words_of(Count);
    do {
      sum<0, Count>().store(target(Count));
      pass(Count, words_of(Count));
    } while (row_ != end);
  }

  SEIRC_INLINE void long_rows(int targets, int count) {
    for (; targets > 0; --targets) {
      const std::ptrdiff_t first_source = source(0);
      Vector total = Vector::all(0);
      int left = count;
      for (; left >= 4; left -= 4, pass(4, 4 * per_product / per_word)) total += sum<0, 4>();
      for (int index = 0; index < left; ++index) total += product(index);
      total.store(OnDiagonal ? shifted(out_, first_source) : target(left));
      pass(left, words_of(left));
    }
  }

  static constexpr int words_of(int count) {
    return (per_product * count + !OnDiagonal + per_word - 1) / per_word;
  }

  SEIRC_INLINE void pass(int products, int words) {
    row_ += words;
    if constexpr (Streamed) coefficients_ += products * Shape::width;
  }

  // A long sum is halved, so that its additions need not wait for each other.
  template <int First, int Count>
  SEIRC_INLINE Vector sum() const {
    if constexpr (Count == 1) {
      return product(First);
    } else {
      constexpr int left = Count > 5 ? Count / 2 : Count - 1;
      return sum<First, left>() + sum<First + left, Count - left>();
    }
  }

  SEIRC_INLINE Vector product(int index) const {
    const std::ptrdiff_t coefficient = Streamed ? index * Products::units_a_vector : field(2 * index + 1);
    return Vector::load(shifted(coefficients_, coefficient * vector_unit)) *
           Vector::load(shifted(sources_, source(index)));
  }

  SEIRC_INLINE double* target(int count) const {
    return shifted(out_, OnDiagonal ? source(0) : field(per_product * count) * vector_unit);
  }

  SEIRC_INLINE std::ptrdiff_t source(int index) const {
    return (field(per_product * index) - Products::overhang) * source_unit;
  }

  SEIRC_INLINE std::ptrdiff_t field(unsigned index) const {
    return Field(row_[index / per_word] >> index % per_word * (8 * sizeof(Field)));
  }

  template <class Number>
  SEIRC_INLINE static Number* shifted(Number* base, std::ptrdiff_t bytes) {
    using Byte = std::conditional_t<std::is_const_v<Number>, const char, char>;
    return reinterpret_cast<Number*>(reinterpret_cast<Byte*>(base) + bytes);
  }

  const Word* row_;
  const double *coefficients_, *const sources_;
  double* const out_;
};

template <class Shape, bool OnDiagonal = false>
SEIRC_INLINE void add_up(const Products& all, const double* coefficients, const double* sources,
                         double* out) {
  if (all.streamed) return AddUp<Shape, true, OnDiagonal>::run(all, coefficients, sources, out);
  AddUp<Shape, false, OnDiagonal>::run(all, coefficients, sources, out);
}

}  // namespace seirc::SEIRC_ISA
