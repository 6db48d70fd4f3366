# A recombinant protein in E. coli, fed with glucose for 24 hours and induced at hour 12. The cells
# make acetate and take it up again at once. When they make more than they take, it slows them.
# Acetate cycling is after Anane, Lopez, Neubauer and Cruz Bournazou (2017), with the values of a
# public implementation of that model, less its oxygen. Inhibition by glucose, induction, the
# scenario and the recipe are ours.
format: 2
name: ecoli

time: {step: 1.5, end: 24}

states:
  cells:   {unit: g/L, start: 2, spread: 8%}
  glucose: {unit: g/L, start: 2, spread: 8%}
  acetate: {unit: g/L, start: 0}
  protein: {unit: g/L, start: 0}
  volume:  {unit: L, start: 1, spread: 0, noise: 0.5%}

actions:
  feed:
    unit: L/h
    max: 0.1
    recipe: {times: [0, 24], values: [0.012, 0.045]}  # a plain ramp

vessel: {volume: volume, capacity: 2, feeds: [feed]}

reward: protein * volume - 3 * total(feed)

balance:
  cells: cells
  feeds:
    feed: {glucose: 300}
  conditions:
    induced: {times: [0, 12], values: [0, 1]}

kinetics:
  constants:
    glucose_in_feed: 300
  parameters:
    uptake_max:         {value: 0.6356, unit: g/g/h, spread: 3%}
    K_glucose:          {value: 0.037, unit: g/L}
    K_inhibition:       {value: 1.2399, unit: g/L}
    overflow_max:       {value: 0.2268, unit: g/g/h, spread: 3%}
    K_overflow:         {value: 0.5052, unit: g/g/h}
    acetate_uptake_max: {value: 0.1148, unit: g/g/h}
    K_acetate:          {value: 0.0134, unit: g/L}
    K_repression:       {value: 2.1231, unit: g/g/h}
    maintenance:        {value: 0.0129, unit: g/g/h}
    yield_respired:     {value: 0.5333, unit: g/g, spread: 3%}
    yield_overflow:     {value: 0.2268, unit: g/g}
    yield_on_acetate:   {value: 0.5718, unit: g/g}
    acetate_yield:      {value: 0.9097, unit: g/g}
    # Ours. Much glucose slows its own uptake. Induced cells grow less and take up less acetate,
    # which also hinders expression.
    K_excess:           {value: 80, unit: g/L}
    growth_burden:      {value: 0.35}
    acetate_burden:     {value: 0.45}
    expression_max:     {value: 0.025, unit: g/g/h, spread: 3%}
    K_expression:       {value: 0.1, unit: g/g/h}
    K_hindrance:        {value: 1, unit: g/L}
  inputs:
    induced: {times: [0, 12], values: [0, 1]}
  rates:
    uptake: uptake_max * glucose / (K_glucose + glucose + glucose^2 / K_excess) / (1 + acetate / K_inhibition)
    overflow: overflow_max * uptake / (K_overflow + uptake)
    acetate_uptake: acetate_uptake_max * (1 - acetate_burden * induced) * acetate / (K_acetate + acetate) / (1 + uptake / K_repression)
    synthesis: yield_respired * (uptake - overflow - maintenance) + yield_overflow * overflow + yield_on_acetate * acetate_uptake
    growth: synthesis * (1 - growth_burden * induced)
    expression: expression_max * induced * uptake / (K_expression + uptake) / (1 + acetate / K_hindrance)
    dilution: feed / volume
  derivatives:
    cells: (growth - dilution) * cells
    glucose: dilution * (glucose_in_feed - glucose) - uptake * cells
    acetate: (acetate_yield * overflow - acetate_uptake) * cells - dilution * acetate
    protein: expression * cells - dilution * protein
    volume: feed
