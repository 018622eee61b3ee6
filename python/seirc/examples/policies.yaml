# Three answers to a growing epidemic, to be compared.
#
#   seirc policies policies.yaml --plot
#   seirc policies policies.yaml --engine agents --set N=1e5 --price tests=30 --price isolation_days=80
#   seirc boundary policies.yaml --grid p_c=0:1:11 --find p_t_i --plot
#   seirc outbreaks policies.yaml --set N=1e5 --set I=2 --plot
meta:
  title: Trace, or keep apart?
  model: SEIRC

initial:
  N: 1_000_000
  I: 100

parameters:
  R0: 2
  notify: infectees
  p_c: 0.2
  p_t_i: 0.1

policies:             # each is a list of interventions; the first is the one to beat
  nothing: []
  test and trace:
    - {time: 40, over: 14, parameters: {p_c: 0.9, p_t_i: 1}}    # it takes two weeks to build up
  distancing:
    - {name: lockdown, time: 40, parameters: {d_q: 0.5}}
    - {name: lifting, time: 130, over: 60, parameters: {d_q: 1}}
