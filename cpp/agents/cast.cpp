#include "agents/cast.hpp"

#include "models/link_ends.hpp"

namespace seirc {
namespace {

Cast::Links links_of(const Form& form, bool switching) {
  const LinkEnds forward = link_ends(form, &Form::Trace::infectees, switching);
  const LinkEnds backward = link_ends(form, &Form::Trace::infector, switching);
  Cast::Links links{{}, forward.targets, backward.targets};
  for (int state = 0; state < form.size(); ++state) {
    const bool traces = forward.tracers[state], traces_back = backward.tracers[state];
    const bool findable = forward.targets[state] || backward.targets[state];
    links.keeping.push_back({traces, traces_back, traces || traces_back || findable});
    links.back |= traces_back;
  }
  return links;
}

}  // namespace

Cast::Cast(const Form& source)
    : form(source),
      traced_into(form.size()),
      steps_of_rt(form.arithmetic.live_steps({form.infections_per_case})),
      steady(links_of(form, false)),
      switching(form.participation == none ? steady : links_of(form, true)) {
  for (const Form::Tracing& tracing : form.tracings)
    for (const Form::Trace& trace : tracing)
      for (const auto& [from, to] : trace.moves) {
        traces_in_place |= from == to;
        if (from != to) traced_into[to] = true;
      }
  for (int state = 0; state < form.size(); ++state) {
    const int roles = form.roles[state];
    conditions.push_back({roles & Form::infectious ? Health::infectious
                          : roles & Form::exposed  ? Health::exposed
                                                   : Health::uninfected,
                          !(roles & Form::isolated) ? Confinement::free
                          : traced_into[state]      ? Confinement::notification
                                                    : Confinement::test});
  }
}

}  // namespace seirc
