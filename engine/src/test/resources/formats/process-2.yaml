# A process file of format 2, with every key that it adds. It must open in every later release.
format: 2
name: induced
time: {step: 2, end: 16}
states:
  cells:    {unit: g/L, start: 1}
  sugar:    {unit: g/L, start: 5, max: 40}
  methanol: {unit: g/L, start: 0, measured: false}
  protein:  {unit: mg/L, start: 0}
  volume:   {unit: L, start: 1}
actions:
  feed:    {unit: L/h, max: 0.1, recipe: 0.02}
  inducer: {unit: g/h, max: 2, recipe: 0.5}
  air:     {unit: L/min, max: 2, recipe: 1}
vessel: {volume: volume, capacity: 3, feeds: [feed]}
reward: protein * volume - 20 * total(feed)
balance:
  cells: cells
  feeds:
    feed:    {sugar: 400, methanol: 20}
    inducer: {methanol: 1}
  conditions:
    induced:     {times: [0, 10], values: [0, 1]}
    temperature: {unit: °C, times: [0, 8], values: [30, 25]}
