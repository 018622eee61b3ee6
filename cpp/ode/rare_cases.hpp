// Holds the error in each kind of case small beside that kind's own number, as an error would grow with those
// cases when they return. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/last_step.hpp"

namespace seirc::SEIRC_ISA {

// Of a number of cases, the share that the error of a step may be.
inline double share_of_cases(double rtol) { return std::min(100 * rtol, 0.1); }
inline constexpr double clear_of_underflow = 1e-290;

// Cases that reach an empty group by way of many others rise from nothing as a high power of time, which no
// step is short enough to get right in proportion. Nor need it be, as later arrivals swamp them. Such a kind
// is "arriving", and its tolerance is a small share of the usual one. It is followed in proportion from when
// it outgrows that, or falls, or a step happens to get it right.
template <class Shape>
class RareCases {
  using Vector = typename Shape::Vector;
  using Bare = typename Vector::Vector;

 public:
  explicit RareCases(const CaseKinds& kinds)
      : kinds_(kinds),
        parts_(std::max(kinds.groups_abreast / Shape::width, 1)),
        is_arriving_(kinds.are_apart ? kinds.all.size() * parts_ : 0) {}

  void begin(int lane) {
    for (std::size_t index = 0; kinds_.are_apart && index < kinds_.all.size() * parts_; ++index)
      std::fill_n(&is_arriving_.at(index, lane), Shape::span, 0);
  }

  struct Usual {
    Vector cases, tolerance;  // of all kinds together, at the start of the step
    double rtol;
  };
  // In most of an epidemic none is, which this finds far sooner than `judge` does.
  SEIRC_INLINE bool may_any_be_rare(const LastStep<Shape>& step, const Usual& usual) const {
    Vector fewest = usual.cases;
    for (const CaseKind& kind : kinds_.all)
      for (int part = 0; part < parts_; ++part)
        fewest = fewest.smaller(is_abreast() ? Part<true>{kind, part}.sum_in(step.states_before())
                                             : Part<false>{kind, part}.sum_in(step.states_before()));
    const Vector tight = fewest * ease_of(fewest, usual) * share_of_cases(usual.rtol);
    return Vector{tight.v < usual.tolerance.v ? Vector::all(1).v : Vector::all(0).v}.sum() > 0;
  }

  struct Verdict {
    Vector error;   // the largest of any rare kind, in units of its own tolerance
    Vector fewest;  // cases with which any kind that is followed started
  };
  [[gnu::noinline]] Verdict judge(const LastStep<Shape>& step, const Usual& usual) {
    Verdict verdict{Vector::all(0), usual.cases};
    Vector* is_arriving = &is_arriving_[0];
    for (const CaseKind& kind : kinds_.all)
      for (int part = 0; part < parts_; ++part, ++is_arriving)
        is_abreast() ? judge(Part<true>{kind, part}, step, usual, is_arriving->v, verdict)
                     : judge(Part<false>{kind, part}, step, usual, is_arriving->v, verdict);
    return verdict;
  }

  // Lowers the absolute tolerance of each slot of one scenario, for a step of h that starts with these
  // slopes.
  void tighten(const double* y, const double* slopes, double h, double rtol, double usual,
               std::span<double> tolerances) {
    for (std::size_t index = 0; index < kinds_.all.size(); ++index)
      for (int group = 0; group < kinds_.groups_abreast; ++group) {
        double cases = 0, rise = 0;
        for (int slot : kinds_.all[index].counted)
          cases += std::abs(y[slot + group]), rise += h * slopes[slot + group];
        cases = cases > 0 ? cases + std::max(rise, 0.0) : std::abs(rise);
        double& is_arriving = is_arriving_.at(index * parts_, group);
        if (cases ==
            0) {  // which `judge` cannot tell, as an implicit step does not keep its true first slopes
          std::fill_n(&is_arriving, is_abreast() ? 1 : Shape::width, 1);
          continue;
        }
        const double tight =
            share_of_cases(rtol) * cases + clear_of_underflow + is_arriving * share_while_arriving * usual;
        for (int slot : kinds_.all[index].guarded)
          tolerances[slot + group] = std::min(tolerances[slot + group], tight);
      }
  }

 private:
  static constexpr double share_while_arriving = 1e-5;
  // A kind that has a good part of all the cases is guarded by their sum, to within the root of this factor.
  static constexpr double ease_of_common_kinds = 300;

  SEIRC_INLINE static Vector ease_of(const Vector& cases, const Usual& usual) {
    return Vector::all(1) + cases * usual.cases.rough_inverse() * ease_of_common_kinds;
  }

  bool is_abreast() const { return Shape::lanes > 1 || kinds_.groups_abreast > 1; }

  // One vector of a kind: its groups or its scenarios side by side, or else the same number in every place.
  template <bool Abreast>
  struct Part {
    const CaseKind& kind;
    int number;

    SEIRC_INLINE Vector load(const double* array, int slot) const {
      const double* const place = array + slot * Shape::lanes + number * Shape::width;
      return Abreast ? Vector::load(place) : Vector::all(*place);
    }
    SEIRC_INLINE Vector sum_in(const double* array) const {
      Vector sum = Vector::all(0);
      for (int slot : kind.counted) sum += load(array, slot).magnitude();
      return sum;
    }
  };

  template <bool Abreast>
  SEIRC_INLINE static void judge(const Part<Abreast>& part, const LastStep<Shape>& step, const Usual& usual,
                                 Bare& is_arriving, Verdict& verdict) {
    const Bare no = Vector::all(0).v, yes = Vector::all(1).v;
    const double share = share_of_cases(usual.rtol);
    const Vector before = part.sum_in(step.states_before());
    const Vector ease = ease_of(before, usual);
    if (Vector{(before * ease * share).v < usual.tolerance.v ? yes : no}.sum() == 0) return;
    const Vector after = part.sum_in(step.states());
    const Vector cases = before.larger(after), slack = usual.tolerance * share_while_arriving;
    const Vector tight = cases * ease * share + Vector::all(clear_of_underflow);
    is_arriving = ((before.v * share > slack.v) | (after.v < before.v)) ? no : is_arriving;

    const Vector is_rare{((cases.v > 0) & (tight.v < usual.tolerance.v)) ? yes : no};
    if (is_rare.sum() > 0) {
      is_arriving = ((before.v == 0) & (part.sum_in(step.slopes_before()).v == 0)) ? yes : is_arriving;
      Vector absolute = Vector::all(0), relative = absolute;
      for (int slot : part.kind.guarded) {
        const Vector error =
            step.error_in([&](const double* array) SEIRC_UNROLLED { return part.load(array, slot); });
        const Vector tolerance = tight + part.load(step.states(), slot).magnitude() * usual.rtol;
        absolute = absolute.larger(error);
        relative = relative.larger(error * tolerance.rough_inverse());
      }
      // With a narrower margin, each kind would hold the step short until the next took over from it.
      is_arriving = ((relative.v < 0.01) & (cases.v > 1e-100)) ? no : is_arriving;
      const Vector eased = least(relative, absolute * slack.rough_inverse());
      verdict.error = verdict.error.larger({is_rare.v == 0 ? no : is_arriving > 0 ? eased.v : relative.v});
      verdict.fewest.v =
          ((before.v > 0) & (is_arriving == 0)) ? least(before, verdict.fewest).v : verdict.fewest.v;
    }
    // An empty kind that nothing is about to reach can only start with an intervention, and so directly.
    if (Vector{cases.v == 0 ? yes : no}.sum() > 0)
      is_arriving = cases.v > 0 ? is_arriving : part.sum_in(step.slopes()).v > 0 ? yes : no;
  }

  const CaseKinds& kinds_;
  const int parts_;                        // the vectors that the groups abreast fill
  const Packs<Shape::width> is_arriving_;  // 1 or 0, for each kind and part
};

}  // namespace seirc::SEIRC_ISA
