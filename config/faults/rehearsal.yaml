# A bad week for config/yarrowia.yaml, one fault at a time. Hours count from inoculation.
#   feedpilot sandbox --process config/yarrowia.yaml --faults config/faults/rehearsal.yaml
format: 1
faults:
  - {kind: spike, sensor: oil, at: 14, by: 40}
  - {kind: stuck, sensor: biomass, at: 22, for: 10}
  - {kind: weak_pump, pump: feed, at: 36, for: 12, delivers: 70%}
  - {kind: dead, sensor: oil, at: 52, for: 14}
  - {kind: hold, at: 70, for: 6}
  - {kind: lost_link, at: 82, for: 12}
  - {kind: restart, at: 102, for: 2}
  - {kind: drift, sensor: citrate, at: 110, per_hour: -0.5}
  - {kind: abort, at: 60, batch: 2}
