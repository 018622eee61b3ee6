#include <cmath>

#include "ode/solver.hpp"
#include "runtime/isa.hpp"
#include "tests/busy_form.hpp"
#include "tests/check.hpp"

using namespace seirc;

namespace {

constexpr double population = 1000;

void check_model(const tests::Outline& model, std::string_view key, int size, TableCache* tables = nullptr,
                 const Groups* groups = nullptr) {
  tests::BusyPlan plan(model, population, groups);
  const auto tiling = groups ? std::make_unique<Tiling>(*groups, true) : nullptr;
  const int states = tiling ? tiling->first_link(size) : round_up(size, 4), times = plan.days + 1;
  const auto in_all_groups = [&](const std::set<int>& own) {
    Readout sum;
    for (int group = 0; group < plan.group_count(); ++group)
      for (int state : own) sum.push_back({tiling ? tiling->place(state, group, size) : state, 1});
    return sum;
  };
  const Readout everyone = in_all_groups(model.people);
  plan.gauges = {in_all_groups({model.infections})};

  const auto check = [&](const Kernels& kernels, Method method) {
    std::vector<double> alone(states * times);
    std::vector<Outcome> outcomes(plan.scenarios);
    Jobs one(1);
    kernels.solve({&plan,
                   1e-8,
                   1e-8,
                   states,
                   {},
                   alone.data(),
                   outcomes.data(),
                   {},
                   tables ? tables->whole(kernels.spans) : nullptr,
                   tiling.get(),
                   method},
                  one);
    CHECK(outcomes[0].failure == Failure::no_failure &&
          outcomes[0].events.size() == plan.interventions.size());

    std::vector<double> swept(2 * plan.scenarios * times);
    outcomes.assign(plan.scenarios, {});
    Jobs all(plan.scenarios);
    const SolveTask task{&plan,
                         1e-8,
                         1e-8,
                         0,
                         {{{0, 1}}, everyone},
                         swept.data(),
                         outcomes.data(),
                         {},
                         tables ? tables->whole(kernels.spans) : nullptr,
                         tiling.get(),
                         method,
                         tables ? tables->whole({}) : nullptr};
    run_on_threads(all, 3, [&] { kernels.sweep(task, all); }, [] {});
    for (int day = 0; day < times; ++day) CHECK(std::abs(swept[day] - alone[day * states]) < 1e-4);
    for (std::size_t index = swept.size() / 2; index < swept.size(); ++index)
      CHECK(std::abs(swept[index] - population) < 1e-9);
  };
  for (const auto& instruction_set : instruction_sets())
    for (Method method : {Method::automatic, Method::implicit})
      check(find_kernels(key, instruction_set), method);
}

template <class... Models>
void check_each(ModelSet<Models...>) {
  (check_model(tests::outline_of<Models>(), Models::key, Models::size), ...);
}

}  // namespace

TEST(sweeps_on_threads_match_a_solve_and_conserve_people) { check_each(EquationModels{}); }

TEST(sweeps_of_tables_match_a_solve_and_conserve_people) {
  const tests::BusyForm busy(false);
  TableCache tables(busy.form, false);
  check_model(busy.outline, any_form, busy.form.size(), &tables);
}

TEST(sweeps_of_groups_match_a_solve_and_conserve_people) {
  const tests::BusyForm busy(false);
  TableCache tables(busy.form, true);
  for (const auto& [count, lanes] : {std::pair{5, 4}, {16, 16}}) {
    const Groups groups = tests::busy_groups(count, population);
    CHECK(Tiling(groups, true).lanes == lanes);
    check_model(busy.outline, form_in_groups, busy.form.size(), &tables, &groups);
  }
}
