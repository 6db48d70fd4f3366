# The Yarrowia fermentation, then a centrifuge and two ammonium sulphate precipitations.
# Equations and parameters: Zheng, Xie, Ryzhov and Xie, arXiv:2105.06543.
format: 1
name: integrated

states:
  biomass:  {unit: g/L, start: 0.05, spread: 10%, noise: 10%, gain_bounds: [0, 0.3]}
  citrate:  {unit: g/L, start: 0, noise: 10%, gain_bounds: [0, 0.3]}
  lipid:    {unit: g/L, start: 0, measured: false}
  oil:      {unit: g/L, start: 30, spread: 10%, noise: 10%, max: 50, gain_bounds: [-0.1, 0.1]}
  nitrogen: {unit: g/L, start: 5, spread: 5%, noise: 10%, gain_bounds: [-0.1, 0.02]}
  volume:   {unit: L, start: 0.6, spread: 3%, noise: 10%, gain_bounds: [-0.7, 0.5]}
  product:  {unit: g/L, start: 0, noise: 10%}
  impurity: {unit: g/L, start: 0, noise: 10%}

actions:
  feed:
    unit: L/h
    min: 0
    max: 0.02
    recipe:  # the mean of the lab's eight batches
      times:  [0, 5, 10, 23, 28, 34, 47.5, 55, 72, 80, 95, 102, 120, 140]
      values: [0, 0.000313, 0.004166, 0.009833, 0.008783, 0.007795, 0.005661, 0.003885, 0.004113,
               0.001912, 0.001739, 0.001534, 0.001149, 0.000416]
  first_cut:  {unit: "% saturation", min: 30, max: 56, recipe: 45}  # impurity falls out; the paper suggests 40 to 50
  second_cut: {unit: "% saturation", min: 56, max: 85, recipe: 70}  # product falls out; 60 to 80

vessel: {volume: volume, capacity: 1.5, feeds: [feed]}

stages:
  - name: fermentation
    time: {step: 4, end: 140}
    states: [biomass, citrate, lipid, oil, nitrogen, volume]
    actions: [feed]
    derivatives:
      biomass: (mu - dilution) * biomass
      citrate: beta_C * biomass - dilution * citrate
      lipid: (alpha_L * mu + beta_L) * biomass - dilution * lipid
      oil: S_F * feed / volume - q_S * biomass - dilution * oil
      nitrogen: -mu * biomass / Y_xn - dilution * nitrogen
      volume: inflow
  - name: centrifuge
    time: {step: 1, end: 141}
    states: [product, impurity]
    actions: []
    updates:
      product: citrate
      impurity: carry_over * biomass + oil + nitrogen
  - name: first precipitation
    time: {step: 1, end: 142}
    states: [product, impurity]
    actions: [first_cut]
    updates:
      product: product / (1 + (first_cut / a_P)^b_P)
      impurity: impurity / (1 + (first_cut / a_I)^b_I)
  - name: second precipitation
    time: {step: 1, end: 143}
    states: [product, impurity]
    actions: [second_cut]
    updates:
      product: product / (1 + (a_P / second_cut)^b_P)
      impurity: impurity / (1 + (a_I / second_cut)^b_I)

# Profit, linear in product and impurity: under the paper's logarithms it pays to starve the culture.
reward: 1.3 * product - impurity - 133.63 * total(feed) - 0.05 * total(first_cut + second_cut) - 15

scores:
  yield: product
  purity: product / (product + impurity)
  published_score: >-
    1.3 * log(product) - log(impurity) - 133.63 * total(feed) - 15
    - 0.05 * (log(total(first_cut)) + log(total(second_cut)))

# What can change each state within one step.
network:
  biomass:  [biomass, oil, nitrogen, volume, feed]
  citrate:  [biomass, citrate, oil, nitrogen, volume, feed]
  oil:      [biomass, citrate, oil, nitrogen, volume, feed]
  nitrogen: [biomass, oil, nitrogen, feed]
  volume:   [biomass, citrate, volume, feed]
  product:  [citrate, first_cut, second_cut]
  impurity: [biomass, oil, nitrogen, first_cut, second_cut]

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
    carry_over: {value: 0.01}  # the share of cells that the centrifuge lets through
    a_P:      {value: 56.27, unit: "% saturation", uncertainty: 3%}
    b_P:      {value: 42.00}
    a_I:      {value: 53.72, unit: "% saturation", uncertainty: 10%}
    b_I:      {value: 5.23}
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
