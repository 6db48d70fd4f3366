# A culture that eats 2 g/L of sugar an hour. A feed of 0.02 L/h holds the sugar at 10 g/L.
format: 1
name: tank
time: {step: 1, end: 20}
states:
  sugar:   {unit: g/L, start: 10, spread: 10%, noise: 2%, max: 30}
  product: {unit: g/L, start: 1, noise: 2%}
  volume:  {unit: L, start: 1, spread: 5%, noise: 1%}
actions:
  feed: {unit: L/h, max: 0.1, recipe: 0.015}
vessel: {volume: volume, capacity: 2, feeds: [feed]}
reward: product - 10 * total(feed)
kinetics:
  parameters:
    uptake: {value: 2}
  derivatives:
    sugar: 100 * feed - uptake * sugar / (0.01 + sugar)
    product: 0.5 * uptake * sugar / (0.01 + sugar)
    volume: feed
