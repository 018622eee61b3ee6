# Schools close in a made-up population of six ages, and the old are tested sooner.
#
#   seirc run ages.yaml --by-group --plot
#   seirc sweep ages.yaml --grid "closure.contacts[school]=0:1:5"
meta:
  title: Closing schools
  model: SEIRC
  tmax: 300

population:                       # `seirc examples -o .` writes these two files
  sizes: made-up-sizes.csv
  contacts: made-up-contacts.csv  # a matrix for each of home, school, work and community

initial:
  I: 500                          # spread over the groups in proportion to size

parameters:
  notify: infectees
  p_m: [0.998, 0.998, 0.985, 0.94, 0.85, 0.7]  # a value for each group, in order
  cfr: {0-4: 0.00002, 5-19: 0.00002, 20-39: 0.0003, 40-64: 0.004, 65-74: 0.025, 75+: 0.08}

interventions:
  - name: closure
    time: 40
    contacts: {school: 0, work: 0.7}  # factors on those settings
  - name: protect the old
    condition: x[hospitalized[75+]] - 1000
    once: true
    parameters:
      p_t_i: {65-74: 0.6, 75+: 0.6}   # only these groups change
