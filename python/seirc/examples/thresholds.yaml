# Distancing that comes and goes with the load on hospitals.
#
#   seirc run thresholds.yaml --plot
#   seirc sweep thresholds.yaml --grid p_c=0:1:6
meta:
  title: Distancing by hospital load
  model: SEIRC
  tmax: 730

initial:
  N: 67_000_000
  I: 1000

parameters:
  notify: infectees
  beds: N * 0.0003    # not a parameter, so it is a helper variable

interventions:
  - name: distance
    condition: x[hospitalized] - beds       # fires each time that this crosses zero upward
    parameters:
      d_q: 0.4
  - name: relax
    condition: x[hospitalized] - beds / 4
    direction: -1                           # and this, downward
    parameters:
      d_q: 1
