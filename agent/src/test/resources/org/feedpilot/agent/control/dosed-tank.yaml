# A culture that eats 6 g/L of sugar a day. A daily dose of 0.03 L makes up for that.
format: 2
name: dosed-tank
time: {step: 24, end: 96}
states:
  sugar:   {unit: g/L, start: 8, spread: 30%, noise: 1%, max: 20}
  product: {unit: g/L, start: 1, noise: 1%}
  volume:  {unit: L, start: 1, spread: 0, noise: 0.2%}
actions:
  bolus: {unit: L, dose: true, min: 0.004, max: 0.1, recipe: 0.02}
  water: {unit: L/h, max: 0.001, recipe: 0}
vessel: {volume: volume, capacity: 1.5, feeds: [bolus, water], sample: 0.02}
reward: product * volume - 10 * total(bolus)
balance:
  cells: product
  feeds: {bolus: {sugar: 200}}
kinetics:
  remainder: 0
  parameters:
    uptake: {value: 0.25, spread: 20%}
  derivatives:
    sugar: -uptake * sugar / (0.01 + sugar)
    product: 0.1 * sugar / (0.01 + sugar)
    volume: water
