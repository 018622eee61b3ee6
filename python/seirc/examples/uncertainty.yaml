# SEIR-TTI with uncertain values, drawn anew for each of 200 samples.
#
#   seirc run uncertainty.yaml --plot
meta:
  title: Testing and tracing, under uncertainty
  model: SEIRTTI
  samples: 200
  seed: 1             # without one, a seed is drawn and printed

initial:
  N: 67e6
  IU: 10_000

parameters:
  closure: pairs      # the equations that follow the agents closely
  ifr: 0.007
  alpha: 1 / normal(5.1, 0.3)
  usual: triangular(11, 13, 15)   # contacts a day; one draw serves both uses below
  c: usual
  theta: 0
  eta: 0

interventions:
  - name: test and trace
    time: 40
    parameters:
      c: usual * 0.8
      theta: 1 / uniform(5, 9)    # days until an infectious person tests positive
      eta: beta(12, 8)
