// The right-hand side of a form in groups: its tables, for one tile after another.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/group_links.hpp"
#include "ode/table_derivative.hpp"

namespace seirc::SEIRC_ISA {

template <int Lanes>
class GroupDerivative final : private GroupSlots, public System {
  using Lane = Tile<Lanes>;
  using Part = typename Lane::Part;

 public:
  GroupDerivative(const SolveTask& task, bool forgiving)
      : GroupSlots(*task.tables, *task.tiling, task.plan->group_count()),
        System(*task.tables, *this),
        tables_(*task.tables),
        tiling_(*task.tiling),
        groups_(*task.plan->groups),
        steps_(steps_of(tables_, forgiving)) {
    std::ranges::copy(groups_.exposure, exposure_.data());
    sources_.reserve(tiling_.blocks());
    for (int group : tiling_.reaching) sources_.push_back(&results_.of(group, 0));
  }

  // The lanes beyond the last group are like it, but empty.
  double follow(int, const Timeline& timeline) override {
    if (rates_.follow(timeline))
      for (std::size_t pair = 0; pair < tiling_.places.size(); ++pair)
        contacts_.data()[tiling_.places[pair]] = rates_.weights()[pair];
    for (int group = 0; group < groups_.count(); ++group) checks_.start(group, rates_.of(group));
    for (int group = 0; group < tiling_.tiles * Lanes; ++group) {
      double* result = &results_.of(group, 0);
      for (double value : rates_.of(std::min(group, groups_.count() - 1))) *result = value, result += Lanes;
    }
    for (int tile = 0; tile < tiling_.tiles; ++tile) {
      std::fill_n(coefficients_.at(tile), tables_.coefficient_count * Lanes, 0);
      for (const auto& [coefficient, place, rate, sign] : tables_.parts)
        (coefficients_.load(tile, coefficient) + results_.load(tile, rate) * sign)
            .store(coefficients_.at(tile, coefficient));
    }
    const std::vector<double> shared = shared_coefficients();
    for (TileProducts<Lanes>* products : {&sums_, &driven_, &slopes_}) products->follow(shared);
    links_.follow(shared);
    return rates_.mean_removal();
  }

  void derivative(const double* y, double* dy) const override {
    drive(y);
    if (has_links_) links_.pull(y);
    for (int tile = 0; tile < tiling_.tiles; ++tile) {
      driven_.add_up(coefficients_.at(tile), results_.at(tile), coefficients_.at(tile));
      slopes_.add_up(coefficients_.at(tile), y + tile * tile_length_, dy + tile * tile_length_);
    }
    if (has_links_) links_.derivative(y, coefficients_, contacts_.data(), exposure_.data(), dy);
    // As a whole vector, which the step can load at once.
    if (has_rt_) Part{{slope_of_rt(y, dy)}}.store(dy + rt_slot_);
  }

  double steady_rt(int, const double* y) const override {
    if (!has_rt_) return 0;
    const auto [infections, removal] = per_case(y);
    return infections == 0 ? 0 : infections / removal;
  }

  double weigh_error(int, double error) override {
    bool turned = false;
    for (int group = 0; group < groups_.count(); ++group)
      turned |= checks_.has_turned(group, results_of(group));
    if (turned) error *= RateChecks::corner_weight;
    for (int group = 0; error <= 1 && group < groups_.count(); ++group)
      checks_.accept(group, results_of(group));
    return error;
  }

  void look_at_rates(const double* y) override { drive(y); }

  void check_rates(int, bool first_step, double rtol) override {
    for (int group = 0; group < groups_.count(); ++group)
      checks_.check(group, results_of(group), first_step, rtol);
  }

  int place(int state, int group) const override { return tiling_.place(state, group, form_.size()); }

  std::vector<Switch> switches(int group, bool joining) const override {
    return tiling_.switches(*tables_.equations, group, joining);
  }

  void list_people(const double*, Hazards& all) const override {
    for (int group = 0; group < groups_.count(); ++group)
      list_flows(all, tables_.equations->flows, results_of(group),
                 [&](int state) { return place(state, group); });
    all.add(rt, none, none, rt, rates_.mean_removal());
  }

  void list_links(const double*, Hazards& all) const override {
    if (has_links_) links_.list(groups_.count(), contacts_.data(), exposure_.data(), all);
  }

 private:
  auto results_of(int group) const {
    return [first = &results_.of(group, 0)](int result) { return first[result * Lanes]; };
  }

  std::vector<double> shared_coefficients() const {
    constexpr double differs = std::numeric_limits<double>::quiet_NaN();
    std::vector<double> shared;
    shared.reserve(tables_.coefficient_count);
    for (int index = 0; index < tables_.coefficient_count; ++index) {
      shared.push_back(coefficients_.of(0, index));
      for (int group = 1; rates_.kinds() > 1 && group < groups_.count(); ++group)
        if (coefficients_.of(group, index) != shared.back()) shared.back() = differs;
    }
    for (const Row& row : tables_.unpacked.driven) shared[row.target] = differs;
    return shared;
  }

  SEIRC_INLINE void drive(const double* y) const {
    for (int tile = 0; tile < tiling_.tiles; ++tile)
      sums_.add_up(coefficients_.at(tile), y + tile * tile_length_, results_.at(tile));
    for (const auto& [operation, result] : steps_) {
      if (operation.op == Op::pooled) {
        pool(operation.a, result);
      } else if (operation.op >= Op::reaching) {
        mix(operation.a, result, operation.op == Op::infecting);
      } else {
        work_out(operation, result);
      }
    }
  }

  void work_out(Operation operation, int result) const {
    operation.a *= Lane::parts, operation.b *= Lane::parts;
    for (int tile = 0; tile < tiling_.tiles; ++tile) {
      Part* const parts = reinterpret_cast<Part*>(results_.at(tile));
      for (int nth = 0; nth < Lane::parts; ++nth)
        parts[result * Lane::parts + nth] = result_of<Part>(operation, parts + nth);
    }
  }

  void pool(int source, int result) const {
    Lane sum = Lane::all(0);
    for (int tile = 0; tile < tiling_.tiles; ++tile) sum += results_.load(tile, source);
    sum = Lane::all(sum.sum());
    for (int tile = 0; tile < tiling_.tiles; ++tile) sum.store(results_.at(tile, result));
  }

  // Two sums, so that each addition need not wait for the last.
  SEIRC_INLINE void mix(int source, int result, bool infecting) const {
    const auto from = [&](int block) SEIRC_UNROLLED {
      return Lane::load(&contacts_.at(block, 0)) * sources_[block][source * Lanes];
    };
    for (int tile = 0, block = 0; tile < tiling_.tiles; ++tile) {
      Lane even = Lane::all(0), odd = even;
      const int end = tiling_.first_block[tile + 1];
      for (; block + 1 < end; block += 2) even += from(block), odd += from(block + 1);
      if (block < end) even += from(block++);
      even += odd;
      (infecting ? even * Lane::load(&exposure_.at(tile, 0)) : even).store(results_.at(tile, result));
    }
  }

  SEIRC_INLINE double slope_of_rt(const double* y, const double* dy) const {
    Lane cases = Lane::all(0), removed = cases, infected = cases;
    for (int tile = 0; tile < tiling_.tiles; ++tile) {
      const Lane own = results_.load(tile, rt_reads_);
      cases += own;
      removed += own * results_.load(tile, removal_);
      infected += Lane::load(dy + tile * tile_length_ + infections_);
    }
    const double rt_now = y[rt_slot_], all_cases = cases.sum();
    if (all_cases > GroupRates::no_cases) return (infected + removed * -rt_now).sum() / all_cases;
    const auto [infections, removal] = per_case(y);
    return infections - removal * rt_now;
  }

  [[gnu::noinline]] GroupRates::PerCase per_case(const double* y) const {
    return rates_.per_case([&](int state, int group) { return y[slot[place(state, group)]]; });
  }

  const Tables& tables_;
  const Tiling& tiling_;
  const Groups& groups_;
  const Form& form_ = tables_.equations->form;
  const std::vector<Step> steps_;
  const std::ptrdiff_t tile_length_ = tables_.count * Lanes;
  const int rt_reads_ = tables_.equations->rt_reads, removal_ = form_.removal;
  const int infections_ = tables_.slot[form_.first_total] * Lanes;
  const bool has_links_ = !tables_.unpacked.of_infectors.empty();
  const int rt_slot_ = slot[rt];
  const bool has_rt_ = rt_slot_ < equations && rt_reads_ != tables_.equations->zero;

  GroupRates rates_{form_, groups_};
  RateChecks checks_{tables_, groups_.count()};
  Tiles<Lanes> results_{tiling_.tiles, form_.arithmetic.size()};
  Tiles<Lanes> coefficients_{tiling_.tiles, tables_.coefficient_count};
  TileProducts<Lanes> sums_{tables_.unpacked.sums}, driven_{tables_.unpacked.driven},
      slopes_{tables_.unpacked.slopes};
  Packs<Lanes> contacts_{std::size_t(tiling_.blocks())}, exposure_{std::size_t(tiling_.tiles)};
  std::vector<const double*> sources_;  // for each block, the results of the group that reaches
  GroupLinks<Lanes> links_{tables_, tiling_, results_};
};

}  // namespace seirc::SEIRC_ISA
