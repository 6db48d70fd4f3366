# A hybridoma that is fed by hand once a day. Its cells die when glutamine runs out, and faster as
# lactate and ammonia build up. The antibody is made mostly while they grow.
# After de Tremblay, Perrier, Chavarie and Archambault (1992), with rates per hour. The bound on the
# death rate, the scenario and the recipe are ours.
format: 2
name: hybridoma-daily

time: {step: 24, end: 216}

states:
  cells:     {unit: 1e8/L, start: 2, spread: 8%}
  glucose:   {unit: mmol/L, start: 25, spread: 8%}
  glutamine: {unit: mmol/L, start: 4, spread: 8%}
  lactate:   {unit: mmol/L, start: 0}
  ammonia:   {unit: mmol/L, start: 0}
  antibody:  {unit: mg/L, start: 0}
  volume:    {unit: L, start: 0.8, spread: 0, noise: 0.5%}

actions:
  sugar: {unit: L, dose: true, min: 0.001, max: 0.08, recipe: 0.012}
  amino: {unit: L, dose: true, min: 0.001, max: 0.08, recipe: 0.012}

vessel: {volume: volume, capacity: 1.3, feeds: [sugar, amino], sample: 0.01}

reward: antibody * volume - 150 * total(sugar + amino)

balance:
  cells: cells
  feeds:
    sugar: {glucose: 250}
    amino: {glucose: 25, glutamine: 50}

kinetics:
  parameters:
    mu_max:             {value: 0.0454, unit: 1/h, spread: 3%}
    K_glucose:          {value: 1, unit: mmol/L}
    K_glutamine:        {value: 0.3, unit: mmol/L}
    death_max:          {value: 0.02875, unit: 1/h, spread: 3%}
    by_lactate:         {value: 0.01, unit: L/mmol}
    by_ammonia:         {value: 0.06, unit: L/mmol}
    K_death:            {value: 0.02, unit: mmol/L}
    yield_on_glucose:   {value: 1.09, unit: 1e8/mmol}
    yield_on_glutamine: {value: 3.8, unit: 1e8/mmol, spread: 3%}
    maintenance:        {value: 0.00708, unit: mmol/1e8/h}
    K_maintenance:      {value: 19, unit: mmol/L}
    lactate_yield:      {value: 1.8, unit: mmol/mmol}
    ammonia_yield:      {value: 0.85, unit: mmol/mmol}
    while_growing:      {value: 0.107, unit: mg/1e8/h, spread: 3%}
    K_growing:          {value: 0.00083, unit: 1/h}
    always:             {value: 0.0146, unit: mg/1e8/h}
  rates:
    growth: mu_max * glucose / (K_glucose + glucose) * glutamine / (K_glutamine + glutamine)
    tolerance: max(0.2, 1.09 - by_lactate * lactate) * max(0.2, 1.09 - by_ammonia * ammonia)
    death: death_max / tolerance * K_death / (K_death + glutamine)
    glucose_uptake: growth / yield_on_glucose + maintenance * glucose / (K_maintenance + glucose)
    glutamine_uptake: growth / yield_on_glutamine
  derivatives:
    cells: (growth - death) * cells
    glucose: -glucose_uptake * cells
    glutamine: -glutamine_uptake * cells
    lactate: lactate_yield * glucose_uptake * cells
    ammonia: ammonia_yield * glutamine_uptake * cells
    antibody: (while_growing * growth / (K_growing + growth) + always) * cells
    volume: 0
