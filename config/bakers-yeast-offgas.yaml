# Baker's yeast on glucose, fed for 16 hours. Glucose beyond what the cells can respire overflows
# into ethanol, which they eat again when there is capacity to spare.
# This is bakers-yeast.yaml with an off-gas analyser.
# The structure is after Sonnleitner and Käppeli's bottleneck model. The scenario and recipe are ours.
format: 2
name: bakers-yeast-offgas

time: {step: 1, end: 16}

states:
  cells:   {unit: g/L, start: 1.8, spread: 8%}
  glucose: {unit: g/L, start: 2, spread: 8%}
  ethanol: {unit: g/L, start: 0}
  volume:  {unit: L, start: 0.5, spread: 0, noise: 0.5%}

actions:
  feed: {unit: L/h, max: 0.15, recipe: 0.04}

measurements:
  co2: {unit: "%", noise: 2%}   # in the off-gas

vessel: {volume: volume, capacity: 1.5, feeds: [feed]}

reward: cells * volume - 40 * total(feed)

# All that learning with no equations needs.
balance:
  cells: cells
  feeds:
    feed: {glucose: 200}

# The true equations, for the sandbox.
kinetics:
  constants:
    glucose_in_feed: 200
    air: 2680        # mmol/h, which is 1 L/min
    co2_in_air: 0.04
  parameters:
    uptake_max:         {value: 1.6385, unit: g/g/h, spread: 3%}
    K_glucose:          {value: 0.1, unit: g/L}
    maintenance:        {value: 0.01, unit: g/g/h}
    respiration_max:    {value: 0.5135, unit: g/g/h, spread: 3%}
    ethanol_uptake_max: {value: 0.2361, unit: g/g/h}
    K_ethanol:          {value: 0.1, unit: g/L}
    K_repression:       {value: 0.1, unit: g/L}
    ethanol_per_spare:  {value: 0.2672, unit: g/g}
    yield_respired:     {value: 0.49, unit: g/g, spread: 3%}
    yield_overflow:     {value: 0.05, unit: g/g}
    yield_on_ethanol:   {value: 0.763, unit: g/g}
    ethanol_yield:      {value: 0.4255, unit: g/g}
  rates:
    uptake: uptake_max * glucose / (K_glucose + glucose)
    respired: min(max(uptake - maintenance, 0), respiration_max)
    overflow: max(uptake - maintenance - respiration_max, 0)
    ethanol_demand: ethanol_uptake_max * ethanol / (K_ethanol + ethanol) * K_repression / (K_repression + glucose)
    ethanol_uptake: min(ethanol_demand, ethanol_per_spare * (respiration_max - respired))
    growth: yield_respired * respired + yield_overflow * overflow + yield_on_ethanol * ethanol_uptake
    dilution: feed / volume
  derivatives:
    cells: (growth - dilution) * cells
    glucose: dilution * (glucose_in_feed - glucose) - uptake * cells
    ethanol: (ethanol_yield * overflow - ethanol_uptake) * cells - dilution * ethanol
    volume: feed
  measurements:
    # The carbon that is taken up, less that in new cells (CH1.79 O0.57 N0.15) and ethanol, in mmol/g.
    co2: >-
      co2_in_air + 100 / air * cells * volume
      * (33.30 * uptake - 39.94 * growth - 43.41 * (ethanol_yield * overflow - ethanol_uptake))
