# A protein secreted by Pichia pastoris, in 72 hours on pure methanol. Nobody measures the methanol,
# and too much of it inhibits the cells. A cooler culture grows more slowly, but loses less of its
# product to proteases.
# The structure is the textbook's: Haldane growth, Pirt maintenance and Luedeking-Piret production.
# All values, the effects of temperature, the scenario and the recipe are ours.
format: 2
name: pichia

time: {step: 4, end: 72}

states:
  cells:    {unit: g/L, start: 25, spread: 8%}
  methanol: {unit: g/L, start: 1, spread: 8%, measured: false}
  protein:  {unit: mg/L, start: 0}
  volume:   {unit: L, start: 1, spread: 0, noise: 0.5%}

actions:
  feed:
    unit: L/h
    max: 0.025
    recipe: {times: [0, 72], values: [0.004, 0.012]}  # a plain ramp
  temperature: {unit: degC, min: 20, max: 32, recipe: 25}

vessel: {volume: volume, capacity: 2, feeds: [feed]}

reward: protein * volume - 200 * total(feed)

balance:
  cells: cells
  feeds:
    feed: {methanol: 792}

kinetics:
  constants:
    methanol_in_feed: 792
    best_temperature: 30  # for growth
  parameters:
    mu_max:         {value: 0.15, unit: 1/h, spread: 3%}
    K_methanol:     {value: 1.5, unit: g/L}
    K_inhibition:   {value: 9, unit: g/L}
    tolerance:      {value: 10, unit: degC}  # this far from the best, growth falls to 37%
    cell_yield:     {value: 0.36, unit: g/g, spread: 3%}
    maintenance:    {value: 0.015, unit: g/g/h}
    K_maintenance:  {value: 0.05, unit: g/L}
    stripping:      {value: 0.02, unit: 1/h}
    product_yield:  {value: 6, unit: mg/g, spread: 3%}
    expression_max: {value: 0.15, unit: mg/g/h, spread: 3%}
    K_expression:   {value: 0.2, unit: g/L}
    proteolysis_30: {value: 0.03, unit: 1/h}
    heat_effect:    {value: 0.18, unit: 1/degC}
  rates:
    warmth: exp(-((temperature - best_temperature) / tolerance)^2)
    growth: mu_max * warmth * methanol / (K_methanol + methanol + methanol^2 / K_inhibition)
    uptake: growth / cell_yield + maintenance * methanol / (K_maintenance + methanol)
    expression: product_yield * growth + expression_max * methanol / (K_expression + methanol + methanol^2 / K_inhibition)
    proteolysis: proteolysis_30 * exp(heat_effect * (temperature - best_temperature))
    dilution: feed / volume
  derivatives:
    cells: (growth - dilution) * cells
    methanol: dilution * (methanol_in_feed - methanol) - uptake * cells - stripping * methanol
    protein: expression * cells - (proteolysis + dilution) * protein
    volume: feed
