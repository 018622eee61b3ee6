#include "agents/simulation.hpp"

#include <memory>

#include "agents/run.hpp"
#include "agents/seirc_rule.hpp"
#include "agents/tti_rule.hpp"
#include "models/seir.hpp"
#include "models/seirt.hpp"

namespace seirc {
namespace {

template <class Rule>
void simulate(const SimulateTask& task, Jobs& jobs) {
  while (const auto job = jobs.take()) {
    Timeline timeline;
    timeline.start(*task.plan, *job / task.replicates, task.outcomes[*job]);
    std::make_unique<Run<Rule>>(task, jobs, *job, timeline)->play();
  }
}

}  // namespace

Simulator find_simulator(std::string_view model) {
  if (model == Seir::key) return simulate<Untraced<Seir>>;
  if (model == Seirt::key) return simulate<Untraced<Seirt>>;
  if (model == Seirc::key) return simulate<SeircRule<Seirc>>;
  if (model == SeircInfectees::key) return simulate<SeircRule<SeircInfectees>>;
  if (model == TtiAgents::key) return simulate<TtiRule>;
  throw std::invalid_argument("no agents follow the model " + std::string(model));
}

}  // namespace seirc
