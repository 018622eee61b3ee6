#include "agents/simulation.hpp"
#include "bindings/bindings.hpp"

namespace seirc {
namespace {

// A row a case: run, case, infector, cause of isolation, the four times, any group, and with networks the
// person and the setting.
Doubles to_table(const std::vector<Buffer<Case>>& runs, std::uint64_t first_run, bool grouped,
                 const Networks* networks) {
  py::ssize_t rows = 0;
  for (const auto& cases : runs) rows += py::ssize_t(cases.size());
  Doubles table({rows, py::ssize_t{networks ? 11 : 8 + grouped}});
  double* cell = table.mutable_data();
  for (std::size_t run = 0; run < runs.size(); ++run)
    for (std::size_t row = 0; row < runs[run].size(); ++row) {
      const Case& entry = runs[run][row];
      for (double value : {double(first_run + run), double(row), double(entry.infector), double(entry.cause),
                           entry.infected, entry.onset, entry.isolated, entry.removed})
        *cell++ = value;
      if (grouped || networks) *cell++ = entry.group;
      if (!networks) continue;
      // A run that fails at once may not have named its cases.
      *cell++ = entry.name == anonymous ? -1.0 : networks->number_of(entry.name - first_name);
      *cell++ = entry.setting - 1;
    }
  return table;
}

py::tuple run_agents(const Subject& model, const HeldPlan& held, const HeldNetworks* wired,
                     const RandomKey& key, std::uint64_t first_run, bool own_streams, std::size_t replicates,
                     std::vector<std::vector<int>> kept, bool keep_rt, bool line_list, std::int64_t memory,
                     int threads, const py::object& progress, bool as_if_large, std::int64_t most_infections,
                     std::vector<int> cases_left) {
  const auto job_count = py::ssize_t(held.scenarios * replicates);
  py::array_t<std::int64_t> counts = py::module_::import("numpy").attr("zeros")(
      py::make_tuple(kept.size(), job_count, held.times.size()), "int64");
  Doubles rt({py::ssize_t{keep_rt}, job_count, held.times.size()});
  std::vector<Outcome> outcomes(job_count);
  Budget budget(memory);
  std::vector<Buffer<Case>> cases(line_list ? job_count : 0);
  const SimulateTask task{.cast = form_of(model) ? &form_of(model)->cast() : nullptr,
                          .plan = &held.plan,
                          .networks = wired ? &wired->networks : nullptr,
                          .key = key,
                          .replicates = replicates,
                          .first_run = first_run,
                          .own_streams = own_streams,
                          .kept = std::move(kept),
                          .counts = counts.mutable_data(),
                          .rt = keep_rt ? rt.mutable_data() : nullptr,
                          .outcomes = outcomes.data(),
                          .cases = line_list ? cases.data() : nullptr,
                          .as_if_large = as_if_large,
                          .budget = &budget,
                          .most_infections = most_infections,
                          .cases_left = std::move(cases_left)};
  Jobs jobs(job_count);
  run_interruptibly(jobs, threads, progress, [&] { simulate(task, jobs); });
  return py::make_tuple(counts, rt, to_table(cases, first_run, held.plan.groups, task.networks),
                        to_arrays(outcomes));
}

}  // namespace

void bind_agents(py::module_& module) { module.def("simulate", &run_agents); }

}  // namespace seirc
