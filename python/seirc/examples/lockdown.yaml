# A dated lockdown in SEIR-C. Also the first guess for a fit to simulated-deaths.csv.
#
#   seirc run lockdown.yaml --plot
#   seirc run lockdown.yaml --set R0=3 --engine agents
meta:
  title: A spring lockdown
  model: SEIRC
  start: 2020-02-01   # the date of day 0
  tmax: 240           # the last day

initial:
  N: 5_000_000
  I: 100              # infectious, with symptoms; everyone else is susceptible

parameters:           # `seirc models SEIRC` lists them all, with their defaults
  R0: 2.5
  notify: infectees   # tracing finds the people who were really infected
  p_c: 0              # nobody takes part in tracing yet
  p_t_i: 0.05         # and few of the symptomatic are tested

interventions:
  - name: lockdown
    time: 2020-03-23  # a date, or a day
    parameters:
      d_q: 0.5        # transmission is halved
