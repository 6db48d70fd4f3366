# A family of organisms, for `feedpilot study organisms`. docs/organisms.md gives the protocol.
format: 1

# Every plant has this variation and noise, in place of what its own file says.
start_spread: 8%      # each state's start, but for the volume and those with a spread of 0
parameter_spread: 3%  # each parameter that has a spread
assay_noise: 5%
assay_floor: 0.5%     # of the state's start or, if that is 0, of its peak under the recipe
volume_noise: 0.5%    # the volume is read at every step

# `hybrid` is told the true equations, with each value this far off, up or down.
parameters_off: 25%

# `assay_every` counts steps. The harvest is always assayed.
plants:
  bakers-yeast: {process: ../bakers-yeast.yaml, assay_every: 2}
  penicillin:   {process: ../penicillin.yaml, assay_every: 2}
  antibody:     {process: ../antibody.yaml, assay_every: 1}
  yarrowia:     {process: ../yarrowia.yaml, assay_every: 2}
  park-ramirez: {process: ../park-ramirez.yaml, assay_every: 1}
  lee-ramirez:  {process: ../lee-ramirez.yaml, assay_every: 2}
  ecoli:        {process: ../organisms/ecoli.yaml, assay_every: 1}
  pichia:       {process: ../organisms/pichia.yaml, assay_every: 2}
  antibody-daily: {process: ../antibody-daily.yaml, assay_every: 1}

  # Never tune a learner on these. They run only with --aside, or when named.
  aside-1: {process: ../organisms/aside/first.yaml, assay_every: 1, set_aside: true}
  aside-2: {process: ../organisms/aside/second.yaml, assay_every: 2, set_aside: true}
  aside-3: {process: ../organisms/aside/third.yaml, assay_every: 1, set_aside: true}
