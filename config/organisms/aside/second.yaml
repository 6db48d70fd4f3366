# Ethanol from yeast without air, fed with sugar for 54 hours. The product inhibits growth, and less
# strongly its own making. The feed dilutes it, so it matters when the vessel is filled.
# A standard benchmark of optimal control, with the values of a public implementation.
# The steps, the recipe and the price are ours.
format: 2
name: ethanol

time: {step: 3, end: 54}

states:
  cells:   {unit: g/L, start: 1, spread: 8%}
  sugar:   {unit: g/L, start: 150, spread: 8%}
  ethanol: {unit: g/L, start: 0}
  volume:  {unit: L, start: 10, spread: 0, noise: 0.5%}

actions:
  feed: {unit: L/h, max: 12, recipe: 2.5}

vessel: {volume: volume, capacity: 200, feeds: [feed]}

reward: ethanol * volume - 30 * total(feed)

balance:
  cells: cells
  feeds:
    feed: {sugar: 150}

kinetics:
  constants:
    sugar_in_feed: 150
  parameters:
    mu_max:                  {value: 0.408, unit: 1/h, spread: 3%}
    K_growth:                {value: 0.22, unit: g/L}
    K_growth_inhibition:     {value: 16, unit: g/L}
    production_max:          {value: 1, unit: g/g/h, spread: 3%}
    K_production:            {value: 0.44, unit: g/L}
    K_production_inhibition: {value: 71.5, unit: g/L}
    cell_yield:              {value: 0.1, unit: g/g, spread: 3%}
  rates:
    growth: mu_max * sugar / (K_growth + sugar) / (1 + ethanol / K_growth_inhibition)
    production: production_max * sugar / (K_production + sugar) / (1 + ethanol / K_production_inhibition)
    dilution: feed / volume
  derivatives:
    cells: (growth - dilution) * cells
    sugar: dilution * (sugar_in_feed - sugar) - growth * cells / cell_yield
    ethanol: production * cells - dilution * ethanol
    volume: feed
