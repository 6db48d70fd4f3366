# An induced foreign protein in E. coli, with two feeds for 10 hours (Lee and Ramirez, 1994).
# With exact parameters and no noise, the best known reward is 6.1495.
format: 1
name: lee-ramirez

time: {step: 0.5, end: 10}

states:
  volume:   {unit: L, start: 1, spread: 2%, noise: 2%}
  cells:    {unit: g/L, start: 0.1}
  glucose:  {unit: g/L, start: 40}
  protein:  {unit: g/L, start: 0}
  inducer:  {unit: g/L, start: 0}
  shock:    {unit: "1", start: 1, spread: 0, measured: false}
  recovery: {unit: "1", start: 0, measured: false}

actions:  # each recipe is a plain constant, to compare with
  glucose_feed: {unit: L/h, max: 1, recipe: 0.1}
  inducer_feed: {unit: L/h, max: 1, recipe: 0.05}

vessel: {volume: volume, capacity: 25, feeds: [glucose_feed, inducer_feed]}

reward: protein * volume

# All that learning with no equations needs.
balance:
  cells: cells
  feeds:
    glucose_feed: {glucose: 100}
    inducer_feed: {inducer: 4}

kinetics:
  constants:
    glucose_in_feed: 100
    inducer_in_feed: 4
  parameters:
    mu_max:         {value: 1, unit: 1/h, uncertainty: 15%, spread: 2%}
    K_glucose:      {value: 14.35, unit: g/L}
    K_inhibition:   {value: 111.5, unit: g/L}
    K_recovery:     {value: 0.22, unit: g/L}
    expression_max: {value: 0.233, unit: g/g/h, spread: 3%}
    K_leak:         {value: 0.0005, unit: g/L}
    K_expression:   {value: 0.022, unit: g/L}
    adaptation_max: {value: 0.09, unit: 1/h}
    K_adaptation:   {value: 0.034, unit: g/L}
    cell_yield:     {value: 0.51, unit: g/g, uncertainty: 20%, spread: 3%}
  rates:
    dilution: (glucose_feed + inducer_feed) / volume
    fed: glucose / (K_glucose + glucose + glucose^2 / K_inhibition)
    growth: mu_max * fed * (shock + K_recovery * recovery / (K_recovery + inducer))
    expression: expression_max * fed * (K_leak + inducer) / (K_expression + inducer)
    adaptation: adaptation_max * inducer / (K_adaptation + inducer)
  derivatives:
    volume: glucose_feed + inducer_feed
    cells: (growth - dilution) * cells
    glucose: glucose_in_feed * glucose_feed / volume - dilution * glucose - growth * cells / cell_yield
    protein: expression * cells - dilution * protein
    inducer: inducer_in_feed * inducer_feed / volume - dilution * inducer
    shock: -adaptation * shock
    recovery: adaptation * (1 - recovery)
