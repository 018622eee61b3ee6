#include <optional>

#include "agents/networks/rows.hpp"
#include "agents/simulation.hpp"
#include "tests/busy_form.hpp"
#include "tests/busy_networks.hpp"
#include "tests/check.hpp"

using namespace seirc;

namespace {

constexpr int runs = 4;  // one more than the threads, so that one of them starts a second

struct Ensemble {
  std::vector<std::int64_t> counts;  // everyone, then infections
  std::vector<Outcome> outcomes = std::vector<Outcome>(runs);
  std::size_t cases = 0;
};

// With no cast, it runs SEIR-TTI.
Ensemble simulate(const tests::Outline& model, const Cast* cast, double population, int threads,
                  bool line_list, int group_count = 1, std::int64_t memory = 1 << 30,
                  const Networks* networks = nullptr) {
  std::optional<Groups> groups;
  if (group_count > 1) groups.emplace(tests::busy_groups(group_count, population));
  tests::BusyPlan plan(model, population, groups ? &*groups : nullptr,
                       networks ? tests::BusyNetworks::kinds : 0);
  std::vector<int> everyone, infections;
  for (int group = 0; group < group_count; ++group) {
    const int base = cast ? group * cast->form.size() : 0;
    for (int state : model.people) everyone.push_back(base + state);
    infections.push_back(base + model.infections);
    if (group > 0) plan.gauges[0].push_back({infections.back(), 1});
  }
  Ensemble ensemble{std::vector<std::int64_t>(2 * runs * plan.times.size())};
  Budget budget(memory);
  std::vector<Buffer<Case>> cases(runs);
  std::vector<double> rt(runs * plan.times.size());
  const SimulateTask task{.cast = cast,
                          .plan = &plan,
                          .networks = networks,
                          .key = {1, 2, 3, 4},
                          .replicates = runs,
                          .kept = {everyone, infections},
                          .counts = ensemble.counts.data(),
                          .rt = rt.data(),
                          .outcomes = ensemble.outcomes.data(),
                          .cases = line_list ? cases.data() : nullptr,
                          .budget = &budget};
  Jobs jobs(runs);
  run_on_threads(jobs, threads, [&] { seirc::simulate(task, jobs); }, [] {});
  ensemble.cases = cases.back().size();
  return ensemble;
}

void check_model(const tests::Outline& model, const Cast* cast, int groups = 1) {
  for (double population : {10, 60'000}) {  // the larger has enough records to be prefetched
    const Ensemble plain = simulate(model, cast, population, 1, false, groups),
                   listed = simulate(model, cast, population, 3, true, groups);
    CHECK(plain.counts == listed.counts);
    CHECK(double(listed.cases) == population / 10 + double(listed.counts.back()));
    for (std::size_t index = 0; index < plain.counts.size() / 2; ++index)
      CHECK(plain.counts[index] == population);
  }
}

// The agents of SEIR-TTI have two states that no flow of the equations reaches.
struct TtiPeople : TtiAgents {
  static constexpr Flows flows = [] {
    Flows all = TtiAgents::flows;
    for (int state : {If + 0, Im + 0}) all.add({state, untested(state)});
    return all;
  }();
};

}  // namespace

TEST(threads_and_line_lists_change_no_run) {
  for (bool backward : {false, true}) {
    const tests::BusyForm busy(backward);
    const Cast cast(busy.form);
    for (int groups : {1, 5}) check_model(busy.outline, &cast, groups);
  }
  check_model(tests::outline_of<TtiPeople>(), nullptr);
}

// The means take each way of drawing in turn. Two compartments share the hazard that is carried over.
TEST(groups_so_many_that_their_counts_are_prefetched_keep_their_people) {
  const tests::BusyForm busy(true);
  const Cast cast(busy.form);
  const Ensemble ensemble = simulate(busy.outline, &cast, 60'000, 2, false, 600);
  for (std::size_t index = 0; index < ensemble.counts.size() / 2; ++index)
    CHECK(ensemble.counts[index] == 60'000);
}

TEST(in_networks_threads_and_line_lists_change_no_run) {
  for (int groups : {1, 5})
    for (std::uint32_t people : {10, 20'000}) {
      const std::vector<double> sizes =
          groups > 1 ? tests::busy_groups(groups, people).sizes : std::vector<double>{double(people)};
      const tests::BusyNetworks wired(sizes, people, 1 + (groups > 1));
      const tests::BusyForm busy(groups == 1, wired.networks->settings() + wired.networks->lists);
      const Cast cast(busy.form);
      const auto run = [&](int threads, bool line_list, std::int64_t memory) {
        return simulate(busy.outline, &cast, people, threads, line_list, groups, memory, &*wired.networks);
      };
      const Ensemble plain = run(1, false, 1 << 30), listed = run(3, true, 1 << 30);
      CHECK(plain.counts == listed.counts);
      CHECK(listed.cases == people / 10 + std::size_t(listed.counts.back()));
      CHECK(plain.counts[plain.counts.size() / 2 - 1] == people);
      for (const Outcome& outcome : run(2, true, 2000).outcomes)
        CHECK(outcome.failure == Failure::out_of_memory);
    }
}

TEST(names_outlast_the_change_from_table_to_array) {
  constexpr std::uint32_t people = 300'000;
  const double sizes[] = {people};
  const tests::BusyNetworks wired(sizes, people, 1);
  Budget budget(1 << 30);
  Random random({}, 0, 0);
  Names names(*wired.networks, budget, random);
  names.start();
  std::vector<Address> given;
  for (std::uint32_t place = 0; place < people / 10; ++place) {
    CHECK(place > 1000 || !names.view().all);
    names.give(given.emplace_back(names.draw_unnamed(0)), 0) = {place, {Standing::given}};
  }
  CHECK(names.view().all);
  for (std::uint32_t place = 0; place < given.size(); ++place) CHECK(names[given[place]].place == place);
}

TEST(rows_hold_each_edge_twice_and_no_repeat) {
  for (std::uint32_t people : {2, 1024, 5001}) {
    std::vector<std::array<std::uint32_t, 2>> edges{{0, 1}};
    for (std::uint32_t spoke = people - 1; spoke > 0; --spoke) edges.push_back({spoke, 0});
    const std::vector<double> weights(edges.size(), 1);
    std::vector<std::uint32_t> first(people + 1), neighbours(2 * edges.size());
    std::vector<double> added(neighbours.size());
    const Repeats repeats = fill_rows(edges, weights, {first, neighbours, added});
    CHECK(repeats.count == 1 && repeats.mirrored == (people == 2) && added[0] == 2);
    CHECK(first[1] == people - 1 && first.back() == 2 * (people - 1) && neighbours[people - 2] == people - 1);
  }
}

TEST(a_run_beyond_its_budget_fails_cleanly) {
  const tests::BusyForm busy(true);
  const Cast cast(busy.form);
  for (bool line_list : {false, true})
    for (const Ensemble& ensemble :
         {simulate(tests::outline_of<TtiPeople>(), nullptr, 1e6, 2, line_list, 1, 300'000),
          simulate(busy.outline, &cast, 1e6, 2, line_list, 5, 300'000)})
      for (const Outcome& outcome : ensemble.outcomes) CHECK(outcome.failure == Failure::out_of_memory);
}
