# The balance, which cannot stand beside the stages of process.yaml.
format: 2
name: balanced
time: {step: 1, end: 2, cost: 0.1}
states: {cells: {unit: g/L, start: 1}, sugar: {unit: g/L, start: 5}}
actions: {feed: {unit: g/L/h, max: 1}}
reward: cells
balance:
  cells: cells
  feeds: {feed: {sugar: 1}}
  conditions: {induced: {unit: "1", times: [0, 1], values: [0, 1]}}
