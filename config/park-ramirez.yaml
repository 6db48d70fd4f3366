# A foreign protein secreted by yeast, fed with glucose for 15 hours (Park and Ramirez, 1988).
# With exact parameters and no noise, the best known reward is 32.287.
format: 1
name: park-ramirez

time: {step: 1, end: 15}

states:
  secreted: {unit: units/L, start: 0}
  protein:  {unit: units/L, start: 0}
  cells:    {unit: g/L, start: 1}
  glucose:  {unit: g/L, start: 5}
  volume:   {unit: L, start: 1, spread: 2%, noise: 2%}

actions:
  feed:
    unit: L/h
    max: 2
    recipe: {times: [0, 15], values: [0.2, 1]}  # a plain ramp, to compare with

vessel: {volume: volume, capacity: 20, feeds: [feed]}

reward: secreted * volume

# All that learning with no equations needs.
balance:
  cells: cells
  feeds:
    feed: {glucose: 20}

kinetics:
  constants:
    glucose_in_feed: 20
  parameters:
    mu_max:         {value: 21.87, unit: 1/h, uncertainty: 20%, spread: 3%}
    K_growth:       {value: 0.4, unit: g/L}
    K_inhibition:   {value: 62.5, unit: g/L, uncertainty: 20%}
    secretion_max:  {value: 4.75, unit: 1/h}
    K_secretion:    {value: 0.12, unit: 1/h}
    expression_max: {value: 1, unit: units/g/h, spread: 3%}
    repression:     {value: 5, unit: L/g, uncertainty: 20%}
    K_expression:   {value: 0.1, unit: g/L}
    uptake:         {value: 7.3, unit: g/g, uncertainty: 20%, spread: 3%}
  rates:
    growth: mu_max * glucose / ((glucose + K_growth) * (glucose + K_inhibition))
    secretion: secretion_max * growth / (K_secretion + growth)
    expression: expression_max * glucose * exp(-repression * glucose) / (K_expression + glucose)
    dilution: feed / volume
  derivatives:
    secreted: secretion * (protein - secreted) - dilution * secreted
    protein: expression * cells - dilution * protein
    cells: (growth - dilution) * cells
    glucose: dilution * (glucose_in_feed - glucose) - uptake * growth * cells
    volume: feed
