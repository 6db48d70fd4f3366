# The culture of antibody.yaml, fed by hand. Each morning 20 mL is drawn and assayed, and then a
# dose of glucose and one of glutamine are given. docs/by-hand.md walks through a week of it.
# After Kontoravdi and others. The scenario and recipe are ours.
format: 2
name: antibody-daily

time: {step: 24, end: 240}

states:
  cells:     {unit: 1e9/L, start: 0.2, spread: 8%}
  glucose:   {unit: mmol/L, start: 25, spread: 8%}
  glutamine: {unit: mmol/L, start: 4, spread: 8%}
  lactate:   {unit: mmol/L, start: 0}
  ammonia:   {unit: mmol/L, start: 0}
  antibody:  {unit: mg/L, start: 0}
  volume:    {unit: L, start: 1, spread: 0, noise: 0.5%}

actions:
  glucose_feed:   {unit: L, dose: true, min: 0.0005, max: 0.1, recipe: 0.012}
  glutamine_feed: {unit: L, dose: true, min: 0.0005, max: 0.1, recipe: 0.007}

vessel: {volume: volume, capacity: 1.8, feeds: [glucose_feed, glutamine_feed], sample: 0.02}

reward: antibody * volume - 100 * total(glucose_feed + glutamine_feed)

# All that learning with no equations needs.
balance:
  cells: cells
  feeds:
    glucose_feed:   {glucose: 500}
    glutamine_feed: {glutamine: 100}

# The true equations, for the sandbox. The balance adds what the doses hold.
kinetics:
  parameters:
    mu_max:             {value: 0.058, unit: 1/h, spread: 3%}
    K_glucose:          {value: 0.75, unit: mmol/L}
    K_glutamine:        {value: 0.075, unit: mmol/L}
    K_lactate:          {value: 171.76, unit: mmol/L}
    K_ammonia:          {value: 28.48, unit: mmol/L}
    death_max:          {value: 0.06, unit: 1/h, spread: 3%}
    K_death:            {value: 1.76, unit: mmol/L}
    yield_on_glucose:   {value: 0.26, unit: 1e9/mmol}
    yield_on_glutamine: {value: 0.8, unit: 1e9/mmol, spread: 3%}
    maintenance:        {value: 0.00034, unit: mmol/1e9/h}
    K_maintenance:      {value: 4, unit: mmol/L}
    lactate_yield:      {value: 2, unit: mmol/mmol}
    ammonia_yield:      {value: 0.45, unit: mmol/mmol}
    glutamine_decay:    {value: 0.0096, unit: 1/h}
    production:         {value: 0.659, unit: mg/1e9/h, spread: 3%}
  rates:
    fed: glucose / (K_glucose + glucose) * glutamine / (K_glutamine + glutamine)
    growth: mu_max * fed * K_lactate / (K_lactate + lactate) * K_ammonia / (K_ammonia + ammonia)
    death: death_max * ammonia^2 / (ammonia^2 + K_death^2)
    glucose_uptake: growth / yield_on_glucose
    glutamine_uptake: growth / yield_on_glutamine + maintenance * glutamine / (K_maintenance + glutamine)
  derivatives:
    cells: (growth - death) * cells
    glucose: -glucose_uptake * cells
    glutamine: -glutamine_uptake * cells - glutamine_decay * glutamine
    lactate: lactate_yield * glucose_uptake * cells
    ammonia: ammonia_yield * glutamine_uptake * cells + glutamine_decay * glutamine
    antibody: production * cells
    volume: 0
