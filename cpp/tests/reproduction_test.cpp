#include "ode/reproduction.hpp"

#include <cmath>

#include "ode/dominant.hpp"
#include "runtime/isa.hpp"
#include "tests/busy_form.hpp"
#include "tests/check.hpp"

using namespace seirc;

TEST(the_dominant_eigenvalue_of_a_cycle_is_the_geometric_mean_of_its_steps) {
  const std::vector<double> steps{2, 0.5, 8, 2};
  const auto times = [&](const std::vector<double>& given, std::vector<double>& product) {
    product.resize(4);
    for (int place = 0; place < 4; ++place) product[(place + 1) % 4] = steps[place] * given[place];
  };
  std::vector<double> vector(4, 1);
  CHECK(std::abs(dominant_eigenvalue(times, vector, 1e-11) - 2) < 1e-9);
  CHECK(std::abs(vector[1] - vector[0]) < 1e-9 && std::abs(vector[2] - vector[1] / 4) < 1e-9);
}

TEST(tracing_lowers_the_reproduction_number_on_each_day_of_a_busy_run) {
  const tests::BusyForm busy(false);
  const tests::BusyPlan plan(busy.outline, 1000);
  TableCache cache(busy.form, false);
  const LinkMatrix& links = cache.equations->links;
  std::vector<int> infectees(links.end(), none), counting{busy.infections};
  for (int row = 0; row < std::ssize(links.rows); ++row)
    for (int column = 0; column < std::ssize(links.columns); ++column)
      infectees[links.at(row, column)] = links.columns[column];

  const int width = round_up(busy.size, 4);
  const Kernels kernels = find_kernels(any_form, instruction_sets().back());
  std::vector<double> states(width * plan.times.size()), ratios(plan.times.size());
  Outcome outcome;
  const SolveTask task{&plan, 1e-8, 1e-8, width, {}, states.data(), &outcome, {}, cache.whole(kernels.spans)};
  Jobs one(1);
  kernels.solve(task, one);
  reproduction_by_day(*kernels.system(task), {plan, infectees, counting, {}, width}, 0, outcome.events,
                      states.data(), ratios.data(), one);
  for (std::size_t day = 0; day < ratios.size(); ++day) {
    double susceptible = 0;
    for (int layer = 0; layer < busy.layers; ++layer)
      susceptible += states[day * width + busy.at(busy.S, layer)];
    CHECK(ratios[day] > 0 && ratios[day] < 0.999 * plan.row[1] * susceptible / 1000);
  }
}
