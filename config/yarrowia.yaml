# Citrate from vegetable oil by Yarrowia lipolytica, in a fed batch of 140 hours.
# Kinetics and parameters: Zheng, Xie, Ryzhov and Xie, arXiv:2105.06543.
# docs/process-file.md explains every key.
format: 1
name: yarrowia

time: {step: 4, end: 140}

states:
  biomass:  {unit: g/L, start: 0.05, spread: 10%, noise: 10%, gain_bounds: [0, 0.3]}
  citrate:  {unit: g/L, start: 0, noise: 10%, gain_bounds: [0, 0.3]}
  lipid:    {unit: g/L, start: 0, measured: false}
  oil:      {unit: g/L, start: 30, spread: 10%, noise: 10%, max: 50, gain_bounds: [-0.1, 0.1]}
  nitrogen: {unit: g/L, start: 5, spread: 5%, noise: 10%, gain_bounds: [-0.1, 0.02]}
  volume:   {unit: L, start: 0.6, spread: 3%, noise: 10%, gain_bounds: [-0.7, 0.5]}

actions:
  feed:
    unit: L/h
    min: 0
    max: 0.02
    recipe:  # the mean of the lab's eight batches
      times:  [0, 5, 10, 23, 28, 34, 47.5, 55, 72, 80, 95, 102, 120, 140]
      values: [0, 0.000313, 0.004166, 0.009833, 0.008783, 0.007795, 0.005661, 0.003885, 0.004113,
               0.001912, 0.001739, 0.001534, 0.001149, 0.000416]

vessel: {volume: volume, capacity: 1.5, feeds: [feed]}

# The oil and volume limits are each to hold through 9 batches in 10.
confidence: 90%

# Profit. total(feed) is the litres of oil fed.
reward: 1.29 * citrate - 133.63 * total(feed) - 15

scores:
  table_score: 1.28739 * citrate - 33.4075 * total(feed)  # only for comparing with the paper

# What can change each state within one step.
network:
  biomass:  [biomass, oil, nitrogen, volume, feed]
  citrate:  [biomass, citrate, oil, nitrogen, volume, feed]
  oil:      [biomass, citrate, oil, nitrogen, volume, feed]
  nitrogen: [biomass, oil, nitrogen, feed]
  volume:   [biomass, citrate, volume, feed]

# All that learning with no equations needs.
balance:
  cells: biomass
  feeds:
    feed: {oil: 917}

kinetics:
  constants:
    S_F: 917  # oil in the feed, g/L
  parameters:
    mu_max:   {value: 0.3845, unit: 1/h, spread: 5%}
    beta_max: {value: 0.1426, unit: 1/h, spread: 5%}
    m_s:      {value: 0.0225, unit: g/g/h, spread: 5%}
    Y_xs:     {value: 0.2386, unit: g/g, spread: 5%}
    Y_xn:     {value: 10.0, unit: g/g, spread: 5%}
    Y_cs:     {value: 0.6826, unit: g/g, spread: 5%}
    Y_ls:     {value: 0.3574, unit: g/g, spread: 5%}
    K_SL:     {value: 0.0217, unit: 1/h, spread: 5%}
    alpha_L:  {value: 0.1273}
    r_L:      {value: 0.4792, uncertainty: 20%}
    C_max:    {value: 130.90, unit: g/L}
    K_S:      {value: 0.0430, unit: g/L, uncertainty: 50%}
    K_N:      {value: 0.0200, unit: g/L, uncertainty: 50%}
    K_O:      {value: 0.3309, unit: "% air"}
    K_iN:     {value: 0.1229, unit: g/L, uncertainty: 50%}
    K_iS:     {value: 612.18, unit: g/L, uncertainty: 100%}  # far above any oil level seen
    K_iX:     {value: 59.974, unit: g/L}
    V_evap:   {value: 0.0026, unit: L/h}
  inputs:
    oxygen:
      unit: "% air"
      times:  [0, 5, 10, 23, 28, 34, 47.5, 55, 72, 80, 95, 102, 120, 140]
      values: [98.59, 71.35, 43.57, 28.52, 24.61, 24.58, 28.96, 30.63, 24.34, 29.34, 31.90, 34.52,
               36.03, 36.16]
  rates:
    aerated: oxygen / (K_O + oxygen)
    fed: oil / (K_S + oil)
    activity: fed * aerated / (1 + oil / K_iS) / (1 + biomass / K_iX)
    mu: mu_max * activity * nitrogen / (K_N + nitrogen)
    beta_LC: beta_max * activity * (1 - citrate / C_max) / (1 + nitrogen / K_iN)
    beta_C: 2 * (1 - r_L) * beta_LC
    beta_L: r_L * beta_LC - K_SL * aerated * lipid / (lipid + biomass)
    q_S: mu / Y_xs + m_s * aerated * fed + beta_C / Y_cs + beta_L / Y_ls
    base: volume / 1000 * (7.14 * mu / Y_xn + 1.59 * beta_C) * biomass
    inflow: base + feed - V_evap
    dilution: inflow / volume
  derivatives:
    biomass: (mu - dilution) * biomass
    citrate: beta_C * biomass - dilution * citrate
    lipid: (alpha_L * mu + beta_L) * biomass - dilution * lipid
    oil: S_F * feed / volume - q_S * biomass - dilution * oil
    nitrogen: -mu * biomass / Y_xn - dilution * nitrogen
    volume: inflow

# The lab's own files. Tables that use the names and units above need none of this.
data:
  time: {column: Ferm. Time (h)}
  columns:
    biomass:  {column: X_f g/L}
    citrate:  {column: Titer (g/L)}
    oil:      {column: Residual oil (g/L)}
    nitrogen: {column: Nitrogen}
    volume:   {column: Adjusted Volume (mL), unit: mL}
    feed:     {column: adjust F_S, unit: mL/h, kind: sampled}
