# The paper's experiments and its printed figures, for `feedpilot study published`.
# docs/published-study.md explains every key.
format: 1
title: The published study, run again
notes:
  - >-
    Figures marked "paper" are from Zheng, Xie, Ryzhov and Xie, arXiv:2105.06543, each over 30
    replications. Figures marked "ours" were measured in this run. A name in brackets is the paper's.
  - >-
    The plant is the process file's nominal one. Training batches explore around the recipe, start
    at x (1 + |z|/10) and are read as x (1 + z/kappa). One batch without noise, from 0.7 L, is scored.

replications: 30
quick: {batches: [8, 15], kappa: [10], replications: 2}

protocols:
  fermentation:
    process: ../yarrowia.yaml
    optimise: table_score
    start_spread: 10%
    scored_start: {volume: 0.7}
    parameters_off: 30%  # hybrid is told each parameter 15 to 30% off
  integrated:
    process: ../integrated.yaml
    start_spread: 10%
    scored_start: {volume: 0.7}
    parameters_off: 30%

# The paper's rows hold batches, kappa, and then a mean and its standard error for each measure.
tables:
  policies:
    title: Policies
    notes:
      - >-
        The score is the one that the paper's tables use, which is not the reward that its text
        states. The best known score is 142.7. The recipe is the mean of the lab's eight feeds, and
        lab is each of them in turn. Neither learns, so our figures for them do not depend on kappa.
    protocol: fermentation
    methods: [published, dbn, ddpg, recipe, lab]
    batches: [8, 15, 50, 100, 400]
    kappa: [10, 25, inf]
    measures: {Score: table_score, Titer: citrate}
    profiles: [feed]
    paper:
      published:
        name: DBN-RL
        rows:
          - [8, 10, 103.44, 2.50, 101.15, 1.11]
          - [8, 25, 108.13, 2.06, 103.15, 1.11]
          - [8, inf, 114.96, 1.73, 105.93, 0.94]
          - [15, 10, 119.75, 1.60, 110.62, 0.84]
          - [15, 25, 120.11, 1.64, 111.62, 0.93]
          - [15, inf, 121.35, 1.75, 111.98, 0.90]
          - [50, 10, 126.94, 2.15, 115.29, 1.19]
          - [50, 25, 128.34, 1.23, 115.13, 4.52]
          - [50, inf, 131.97, 0.47, 116.05, 0.41]
          - [100, 10, 128.90, 1.25, 115.89, 0.60]
          - [100, 25, 130.73, 0.95, 116.02, 0.59]
          - [100, inf, 131.92, 0.73, 116.35, 0.45]
          - [400, 10, 130.40, 0.57, 116.45, 0.38]
          - [400, 25, 131.01, 0.37, 116.75, 0.30]
          - [400, inf, 133.04, 0.12, 118.12, 0.14]
      ddpg:
        name: DDPG
        rows:
          - [15, 10, 17.65, 11.53, 39.16, 8.27]
          - [15, 25, 23.35, 10.83, 47.11, 8.40]
          - [15, inf, 20.65, 10.24, 49.04, 7.12]
          - [50, 10, 24.65, 9.00, 50.33, 6.41]
          - [50, 25, 20.44, 8.04, 45.93, 6.10]
          - [50, inf, 21.65, 7.18, 49.33, 5.45]
          - [100, 10, 31.36, 10.98, 45.21, 8.24]
          - [100, 25, 32.89, 10.14, 50.23, 8.60]
          - [100, inf, 35.89, 9.88, 51.81, 7.85]
          - [400, 10, 37.23, 9.12, 50.43, 8.28]
          - [400, 25, 37.43, 9.95, 52.43, 8.87]
          - [400, inf, 39.77, 9.23, 55.16, 9.29]
          - [3000, inf, 119.28, 0.84, 104.78, 0.74]
      lab:
        name: Human
        rows:
          - [8, 10, 113.47, 4.26, 102.12, 3.88]
          - [8, 25, 116.19, 4.03, 103.71, 3.45]
          - [8, inf, 118.76, 3.56, 104.86, 3.10]

  model_risk:
    title: Model risk
    notes:
      - >-
        The published method over posterior draws, and on the posterior mean alone. Both get the same
        batches. The paper prints a titer of 118.35 for 15 batches at kappa = 10 here, and 110.62
        for the same cell among its policies.
    protocol: fermentation
    methods: [published, point-estimate]
    batches: [8, 15]
    kappa: [10, 5]
    measures: {Score: table_score, Titer: citrate}
    tests:
      - method: published
        against: point-estimate
        paper:  # batches, kappa, and a p-value for each measure
          - [8, 10, "<0.001", "<0.001"]
          - [15, 10, 0.56, "<0.001"]
          - [8, 5, 0.01, 0.01]
          - [15, 5, 0.06, "<0.001"]
    paper:
      published:
        name: with MR
        rows:
          - [8, 10, 103.44, 2.50, 101.15, 1.11]
          - [15, 10, 119.75, 1.60, 118.35, 0.84]
          - [8, 5, 102.91, 2.45, 100.29, 1.25]
          - [15, 5, 118.92, 1.39, 115.29, 1.19]
      point-estimate:
        name: ignoring MR
        rows:
          - [8, 10, 95.39, 2.19, 96.64, 0.96]
          - [15, 10, 118.35, 1.81, 109.12, 0.94]
          - [8, 5, 94.06, 2.53, 95.08, 1.46]
          - [15, 5, 114.74, 1.68, 105.99, 0.98]

  time:
    title: Time in seconds
    notes:
      - >-
        Ours is processor time, measured once on the machine that made this page. The paper's is
        from its authors' machine. Our training is the whole published method, and the paper's is
        its sampling alone. Our gradients are timed on 256 random networks and scaled to 100 rounds.
    protocol: fermentation
    horizons: [8, 15, 36]
    batches: [15, 100, 400]
    kappa: [10]
    rounds: 100
    draws: 256
    paper:  # horizon, batches, then minutes and their standard error: training, nested, brute force
      - [8, 15, 1.1, 0.1, 0.8, 0.1, 5.9, 0.2]
      - [8, 100, 3.9, 0.1, 0.8, 0.1, 5.6, 0.2]
      - [8, 400, 14.9, 0.3, 0.8, 0.1, 6.1, 0.2]
      - [15, 15, 2.4, 0.7, 2.1, 0.4, 27.4, 1.2]
      - [15, 100, 8.7, 0.3, 2.4, 0.3, 26.9, 1.2]
      - [15, 400, 31.5, 2.3, 2.0, 0.4, 28.1, 1.1]
      - [36, 15, 4.1, 0.2, 9.1, 0.3, 302.3, 5.3]
      - [36, 100, 17.9, 0.1, 9.7, 0.8, 312.3, 5.6]
      - [36, 400, 59.7, 0.6, 10.1, 0.7, 310.5, 6.1]

  integrated:
    title: Integrated process
    notes:
      - >-
        Fermentation, a centrifuge and two precipitations. Our methods optimise a profit that is linear
        in product and impurity, because under the paper's logarithms it pays to starve the culture.
        One DDPG agent runs all stages, where the paper trains two.
      - >-
        The score is the paper's reward as printed. The paper's own figures cannot have come from it:
        the lab's feeds alone cost about 65, which puts the score near -77.
    protocol: integrated
    methods: [published, dbn, ddpg, recipe]
    batches: [8, 15, 50, 100, 400]
    kappa: [10, 25, inf]
    measures: {Score: published_score, Yield: yield, Purity: purity, Profit: reward}
    paper:
      published:
        name: DBN-RL
        rows:
          - [8, 10, -35.05, 1.65, 95.08, 1.99, 0.79, 0.02]
          - [8, 25, -33.35, 1.81, 96.83, 1.89, 0.80, 0.02]
          - [8, inf, -32.65, 1.51, 97.80, 1.83, 0.80, 0.01]
          - [15, 10, -33.05, 1.70, 99.08, 1.41, 0.80, 0.02]
          - [15, 25, -31.35, 1.13, 100.08, 1.41, 0.81, 0.02]
          - [15, inf, -31.05, 1.31, 99.80, 1.63, 0.80, 0.02]
          - [50, 10, -31.88, 1.37, 104.88, 1.63, 0.81, 0.02]
          - [50, 25, -30.01, 1.35, 105.14, 0.99, 0.82, 0.02]
          - [50, inf, -29.05, 1.11, 106.89, 1.63, 0.82, 0.01]
          - [100, 10, -30.91, 1.24, 105.78, 1.41, 0.81, 0.01]
          - [100, 25, -29.84, 1.33, 107.90, 1.09, 0.82, 0.01]
          - [100, inf, -29.05, 1.01, 107.69, 0.93, 0.83, 0.01]
          - [400, 10, -29.79, 1.52, 108.13, 1.48, 0.84, 0.01]
          - [400, 25, -28.99, 1.32, 110.60, 1.34, 0.84, 0.01]
          - [400, inf, -28.49, 1.22, 113.13, 1.27, 0.83, 0.01]
      ddpg:
        name: DDPG
        rows:
          - [15, 10, -56.50, 2.01, 35.13, 8.01, 0.64, 0.05]
          - [15, 25, -50.00, 1.93, 40.09, 7.91, 0.66, 0.04]
          - [15, inf, -48.00, 2.03, 44.09, 7.72, 0.65, 0.04]
          - [50, 10, -56.50, 2.01, 35.13, 8.01, 0.64, 0.05]
          - [50, 25, -50.00, 1.93, 40.09, 7.91, 0.66, 0.04]
          - [50, inf, -48.00, 2.03, 44.09, 7.72, 0.65, 0.04]
          - [100, 10, -51.04, 2.05, 40.13, 7.91, 0.65, 0.05]
          - [100, 25, -46.88, 2.10, 44.09, 7.34, 0.67, 0.04]
          - [100, inf, -46.32, 1.77, 45.09, 7.02, 0.66, 0.04]
          - [400, 10, -49.04, 2.08, 39.91, 7.91, 0.63, 0.05]
          - [400, 25, -48.53, 1.99, 44.70, 7.34, 0.69, 0.04]
          - [400, inf, -45.64, 1.85, 45.55, 7.02, 0.67, 0.03]
      recipe:
        name: Practice-based
        rows:
          - [8, 10, -35.32, 1.35, 95.48, 2.26, 0.81, 0.01]
          - [8, 25, -33.12, 1.25, 97.21, 1.96, 0.82, 0.01]
          - [8, inf, -33.02, 1.20, 97.88, 2.02, 0.82, 0.01]
