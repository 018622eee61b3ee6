#include "agents/form_rule.hpp"

namespace seirc {

Channels FormRule::channels(double) {
  if (const int culprit = form_.arithmetic.settle(world_.timeline.row(), values_); culprit != none)
    throw RunFailed{Failure::impossible_rates, culprit};
  if (live_.any()) live_.follow({values_});
  Channels channels{{}, {}, live_.any() ? &live_ : nullptr};
  channels.rated.reserve(form_.flows.size() + 16);
  mixes_.clear();
  for (const Form::Flow& flow : form_.flows) {
    Channel channel = channel_of(cast_, flow, live_, world_.people.discarded);
    channel.partner = std::uint16_t(world_.people.always_one);
    if (flow.by == none) channels.rated.push_back({channel, values_[flow.rate], flow.factor});
    if (flow.by != none) add_infection(channels, flow, channel);
  }
  return channels;
}

// The infectors who would be linked to the infectee get a channel of their own: the rest need no record.
void FormRule::add_infection(Channels& channels, const Form::Flow& flow, Channel channel) {
  const auto [known, is_new] = mixes_.try_emplace(
      {flow.by, tracer_.links.findable_infectee[flow.to], tracer_.links.keeping[flow.to].holds_infector});
  for (bool linked : {false, true}) {
    int& number = known->second[linked];
    if (is_new) {
      Mix mix;
      for (const auto& [state, weight] : form_.sums[flow.by])
        if (values_[weight] > 0 &&
            linked == (tracer_.links_forward(state, flow.to) || tracer_.links_back(state, flow.to)))
          mix.push_back({state, values_[weight]});
      if (!mix.empty()) channels.mixes.push_back(std::move(mix)), number = int(channels.mixes.size());
    }
    if (number == 0) continue;
    if (linked || world_.networks) leave_to_rule(channel, cast_, flow, world_.people.discarded);
    channel.infects = true;
    channel.mix = std::uint16_t(number);
    channels.rated.push_back({channel, values_[flow.rate] * per_head_});
  }
}

double FormRule::infections_per_case() {
  form_.work_out(cast_.steps_of_rt, values_, [this](int state) { return world_.people.count[state]; });
  return values_[form_.infections_per_case];
}

void FormRule::act(const Tick& tick, RecordId person, RecordId partner) {
  const Form::Flow& flow = form_.flows[tick.channel.action - 1];
  if (flow.factor != none &&
      !live_.exceeds(flow.factor, 0, world_.random.uniform() * live_.bound(flow.factor)))
    return;
  if (flow.by != none)
    return tracer_.infect(flow, {0, flow.from, person}, {0, tick.channel.partner, partner}, 0);
  tracer_.move(flow, {0, flow.from, person}, values_);
}

}  // namespace seirc
