# Baker's yeast on glucose, as a Sartorius MFCS export and a sheet of offline assays record it.
# It shows how two tables become one batch. The reward's price is an example: write your own.
format: 1
name: yeast

time: {step: 0.5, end: 25.5}

states:
  biomass: {unit: g/L, start: 1.85}
  glucose: {unit: g/L, start: 9}
  ethanol: {unit: g/L, start: 0}
  oxygen:  {unit: "%sat", start: 85}

actions:
  feed: {unit: L/h, min: 0, max: 0.05}

reward: biomass - 20 * total(feed)

data:
  # Both tables have elapsed hours too, but they count from moments 18 minutes apart.
  # Their dates put them on one clock.
  time: {column: [PDatTime, ts]}
  columns:
    biomass: cX
    glucose: cS
    ethanol: cE
    oxygen:  pO2
    feed:    {column: SUBST_A, unit: mL, kind: cumulative}
