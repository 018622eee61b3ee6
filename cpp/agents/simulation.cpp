#include "agents/simulation.hpp"

#include <memory>

#include "agents/form_rule.hpp"
#include "agents/group_rule.hpp"
#include "agents/networks/network_rule.hpp"
#include "agents/run.hpp"
#include "agents/tti_rule.hpp"

namespace seirc {
namespace {

template <class Rule>
void run_jobs(const typename Rule::Model& model, const SimulateTask& task, Jobs& jobs) {
  while (const auto job = jobs.take()) {
    Timeline timeline;
    timeline.start(*task.plan, *job / task.replicates, task.outcomes[*job]);
    std::make_unique<Run<Rule>>(model, task, jobs, *job, timeline)->play();
  }
}

}  // namespace

void simulate(const SimulateTask& task, Jobs& jobs) {
  if (task.networks && task.plan->groups) return run_jobs<NetworkRule<GroupRule>>(*task.cast, task, jobs);
  if (task.networks) return run_jobs<NetworkRule<FormRule>>(*task.cast, task, jobs);
  if (task.plan->groups) return run_jobs<GroupRule>(*task.cast, task, jobs);
  if (task.cast) return run_jobs<FormRule>(*task.cast, task, jobs);
  run_jobs<TtiRule>({}, task, jobs);
}

}  // namespace seirc
