# A model of your own: cases who test positive stay home, and so do the contacts they name.
#
#   seirc run own-model.yaml --plot
#   seirc run own-model.yaml --set capacity=150 --engine agents
meta:
  title: Stay home
  tmax: 300

model:                  # with `model: SEIRC` under `meta`, this section would extend SEIR-C instead
  name: StayHome
  stages: [S, E, I, R]  # everyone starts in the first stage and layer
  layers: [free, home]
  parameters:
    R0: 2.5
    tau_inc: 4
    tau_inf: 5
    tau_iso: 14
    theta: {default: 0.15, meaning: positive tests of a free case, unit: per day}
    eta: {default: 0.7, meaning: contacts that tracing finds, high: 1}
    capacity: 1000
  flows:
    - source: S_free
      target: E_free
      by: {I_free: R0 / tau_inf}          # `by` makes it an infection
    - {source: E, target: I, rate: 1 / tau_inc}
    - {source: I, target: R, rate: 1 / tau_inf}
    - source: I_free
      target: I_home
      rate: theta
      total: positives
      trace: {source: free, target: home, infectees: eta, strangers: 10 * eta}
    - {source: home, target: free, rate: 1 / tau_iso, only: [S, R]}
  limits: {positives: capacity}           # a day
  reports: {isolated: [home]}
  infectious_period: tau_inf

initial:
  N: 1_000_000
  I: 1000
