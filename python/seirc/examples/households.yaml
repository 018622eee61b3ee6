# A town of UK-like households, in which a lockdown keeps people at home.
#
#   seirc run households.yaml --plot
#   seirc sweep households.yaml --grid "networks[home].traced=0:1:3"
meta:
  title: A lockdown among households
  model: SEIRC
  engine: agents  # the equations cannot follow networks
  tmax: 250
  samples: 4

population:
  sizes: [50_000]
  networks:
    home:
      households: {1: 7452, 2: 9936, 3: 4416, 4: 4140, 5: 1104, 6: 552}  # the UK's, in thousands (ONS)
      share: 0.3   # of an average case's contacts
      traced: 0.9  # the chance that a notification reaches each housemate

initial:
  I: 50

parameters:
  notify: infectees
  R0: 3

interventions:
  - name: lockdown
    time: 30
    contacts: {community: 0.5, home: 1.2}
