# Every section of the process file, for holding the schema against the reader.
format: 1
name: every-key
stages:
  - {name: grow, time: {step: 1, end: 2}, states: [cells, volume], actions: [feed],
     derivatives: {cells: growth, volume: feed}}
  - {name: spin, time: {step: 1, end: 3}, states: [cells], actions: [], updates: {cells: 2 * cells}}
states:
  cells: {unit: g/L, start: 1, measured: true, signed: false, min: 0, max: 9, spread: 5%, noise: 0.1,
          gain_bounds: [0, 1]}
  volume: {unit: L, start: 1}
actions:
  feed: {unit: L/h, min: 0, max: 1, max_rise: 1, max_fall: 1, delivery: 10%,
         recipe: {times: [0, 2], values: [0, 0.5]}}
vessel: {volume: volume, capacity: 2, feeds: [feed]}
reward: cells
scores: {fed: total(feed)}
confidence: 90%
network: {cells: [feed]}
measurements: {gas: {unit: "%", noise: 2%, cumulative: false}}
kinetics:
  constants: {half: 0.5}
  parameters: {k: 1, mu: {value: 0.1, unit: 1/h, uncertainty: 150%, spread: 5%}}
  inputs: {heat: {unit: K, times: [0], values: [300], interpolate: true}}
  rates: {growth: k * mu * half * cells}
  measurements: {gas: growth}
  remainder: 10%
data:
  time: {column: [t, Age], unit: min, date: Day, zone: Europe/Berlin, start: {b1: 2026-02-01 10:06}}
  batch: {column: Run, from: folder, pattern: b.}
  columns:
    cells: OD
    feed: {column: Bottle, sheet: Log, unit: mL, scale: -1, kind: cumulative}
  missing: [foam, -999]
  decimal: comma
  dates: day_first
  separator: tab
  encoding: windows-1250
