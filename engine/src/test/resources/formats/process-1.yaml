# A process file of format 1, with every key of a single stage. It must open in every later release.
format: 1
name: toy
time: {step: 2, end: 16}
states:
  cells:  {unit: g/L, start: 1, spread: 5%, noise: 5%, gain_bounds: [0, 0.3]}
  sugar:  {unit: g/L, start: 5, min: 0, max: 40}
  stress: {unit: "1", start: 0, measured: false, signed: true}
  volume: {unit: L, start: 1, spread: 1%, noise: 2%}
actions:
  feed:
    unit: L/h
    min: 0
    max: 0.1
    max_rise: 0.05
    max_fall: 0.05
    delivery: 10%
    recipe: {times: [0, 16], values: [0.01, 0.03]}
vessel: {volume: volume, capacity: 3, feeds: [feed]}
confidence: 90%
reward: cells * volume - 20 * total(feed)
scores:
  titer: cells
network:
  volume: [feed]
kinetics:
  remainder: 10%
  constants: {sugar_in_feed: 100}
  parameters:
    mu_max: {value: 0.25, unit: 1/h, uncertainty: 30%, spread: 3%}
    K: 0.5
    yield: {value: 0.5}
  inputs:
    warmth: {unit: "1", times: [0, 8, 16], values: [1, 1, 0.9], interpolate: true}
  rates:
    mu: mu_max * warmth * sugar / (K + sugar)
    dilution: feed / volume
  derivatives:
    cells: (mu - dilution) * cells
    sugar: dilution * (sugar_in_feed - sugar) - mu * cells / yield
    stress: 0.1 - mu
    volume: feed
data:
  columns:
    volume: {column: Volume (mL), unit: mL}
