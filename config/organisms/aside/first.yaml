# Phycocyanin from the cyanobacterium Arthrospira, in a photobioreactor for ten days. Light drives
# both growth and the pigment, and too much of it inhibits each at a different level. Nitrate is fed
# as a concentrate, so there is no volume. Cells that lack it break their pigment down.
# After the benchmark of Bradford, Imsland, Zhang and del Rio Chanona (2020), with the values of
# public implementations, and only its limit on nitrate. The recipe and the prices are ours.
format: 2
name: phycocyanin

time: {step: 20, end: 240}

states:
  cells:   {unit: g/L, start: 1, spread: 8%}
  nitrate: {unit: mg/L, start: 150, spread: 8%, max: 800}
  pigment: {unit: g/L, start: 0}

actions:
  light: {unit: umol/m2/s, min: 120, max: 400, recipe: 300}
  feed:  {unit: mg/L/h, max: 40, recipe: 18}

reward: 1000 * pigment - 0.01 * total(feed) - 0.0002 * total(light)

balance:
  cells: cells
  feeds:
    feed: {nitrate: 1}

kinetics:
  parameters:
    mu_max:              {value: 0.0572, unit: 1/h, spread: 3%}
    K_light:             {value: 178.9, unit: umol/m2/s}
    K_glare:             {value: 447.1, unit: umol/m2/s}
    K_nitrate:           {value: 393.1, unit: mg/L}
    nitrate_per_cell:    {value: 504.5, unit: mg/g, spread: 3%}
    production_max:      {value: 0.00016, unit: g/g/h, spread: 3%}
    K_light_pigment:     {value: 23.51, unit: umol/m2/s}
    K_glare_pigment:     {value: 800, unit: umol/m2/s}
    breakdown_max:       {value: 0.281, unit: mg/L/h}
    K_nitrate_breakdown: {value: 16.89, unit: mg/L}
  rates:
    growth: mu_max * light / (K_light + light + light^2 / K_glare) * nitrate / (K_nitrate + nitrate)
    production: production_max * light / (K_light_pigment + light + light^2 / K_glare_pigment)
    breakdown: breakdown_max / (K_nitrate_breakdown + nitrate)
  derivatives:
    cells: growth * cells
    nitrate: feed - nitrate_per_cell * growth * cells
    pigment: production * cells - breakdown * pigment
