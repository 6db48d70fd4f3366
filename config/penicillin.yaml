# Penicillin from a mould, fed with sugar for 132 hours. Sugar represses the product, which also
# hydrolyses, so the best plan grows the cells first and then keeps them just short of starving.
# After the first case of Banga and others. The fixed harvest time, price and recipe are ours.
format: 2
name: penicillin

time: {step: 6, end: 132}

states:
  cells:      {unit: g/L, start: 1.5, spread: 8%}
  sugar:      {unit: g/L, start: 0}
  penicillin: {unit: g/L, start: 0}
  volume:     {unit: L, start: 7, spread: 0, noise: 0.5%}

actions:
  feed: {unit: L/h, max: 0.1, recipe: 0.018}

vessel: {volume: volume, capacity: 10, feeds: [feed]}

reward: penicillin * volume - 5 * total(feed)

# All that learning with no equations needs.
balance:
  cells: cells
  feeds:
    feed: {sugar: 500}

# The true equations, for the sandbox.
kinetics:
  constants:
    sugar_in_feed: 500
  parameters:
    mu_max:         {value: 0.11, unit: 1/h, spread: 3%}
    K_contois:      {value: 0.006, unit: g/g}
    production_max: {value: 0.0055, unit: g/g/h, spread: 3%}
    K_production:   {value: 0.0001, unit: g/L}
    K_repression:   {value: 0.1, unit: g/L}
    hydrolysis:     {value: 0.01, unit: 1/h}
    cell_yield:     {value: 0.47, unit: g/g, spread: 3%}
    product_yield:  {value: 1.2, unit: g/g}
    maintenance:    {value: 0.029, unit: g/g/h, spread: 3%}
    K_maintenance:  {value: 0.0001, unit: g/L}
  rates:
    growth: mu_max * sugar / (K_contois * cells + sugar)
    production: production_max * sugar / (K_production + sugar + sugar^2 / K_repression)
    uptake: growth / cell_yield + production / product_yield + maintenance * sugar / (K_maintenance + sugar)
    dilution: feed / volume
  derivatives:
    cells: (growth - dilution) * cells
    sugar: dilution * (sugar_in_feed - sugar) - uptake * cells
    penicillin: production * cells - (hydrolysis + dilution) * penicillin
    volume: feed
