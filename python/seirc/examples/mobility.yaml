# An epidemic that travellers start, and whose transmission follows mobility.
#
#   seirc run mobility.yaml --daily --plot
#   seirc sweep mobility.yaml --grid mobility.scale=0:0.012:4 --plot
meta:
  title: Travellers and mobility
  model: SEIRC
  start: 2020-02-01
  tmax: 240

initial:
  N: 5_000_000        # and no cases yet

parameters:
  R0: 3

interventions:
  - {name: travel, time: 0, import_rate: 4}             # cases a day
  - {name: ski trip, time: 2020-02-24, imports: 150}    # cases at once
  - {name: borders close, time: 2020-03-17, over: 7, import_rate: 0.2}
  - name: mobility
    follow: d_q
    table: made-up-mobility.csv
    column: workplaces
    scale: 0.01       # the file has changes in per cent, so d_q = 1 + 0.01 × the row
    offset: 1
