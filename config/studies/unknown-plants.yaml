# Plants that the learner has never seen, for `feedpilot study unknown`.
format: 1
process: ../yarrowia.yaml

# Every parameter is this far from the process file's, up or down.
parameters_off: [15%, 30%]

# From batch to batch, starts vary as the process file says, and so do these parameters.
varying: {mu_max: 5%, beta_max: 5%, Y_xs: 5%, Y_cs: 5%, Y_xn: 5%}
sensor_noise: 10%

# Every second plant has one of these effects, which the process file's kinetics lack.
# `same` is the equation as the file has it, and `strength` is drawn from 0.5 to 1.5.
effects:
  cell death:
    biomass: same - 0.004 * strength * biomass * step(time - 40)
  oil inhibition:
    activity: same / (1 + strength * (oil / 55)^3)
  ageing:
    beta_LC: same * exp(-strength * time / 200)
  lag phase:
    mu: same * (1 - exp(-time / (5 * strength)))
  weak pump:
    inflow: same - 0.2 * strength * feed
    oil: same - 0.2 * strength * S_F * feed / volume
  citrate eaten when starved:
    citrate: same - 0.012 * strength * biomass * (1 - fed) * citrate / (10 + citrate)
  oil lost to foam:
    oil: same - 0.015 * strength * oil
  poor aeration when full:
    aerated: same / (1 + strength * (volume / 1.3)^4)

# What a good engineer would build instead. Rules see the raw readings, the time and the recipe.
rules:
  oil-stat:
    feed: step(88 - time) * (recipe + 0.7 * (20 - oil) * volume / (917 * 4))
