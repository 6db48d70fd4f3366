# The process of agent.yaml.
format: 1
name: plain
time: {step: 1, end: 2}
states: {cells: {unit: g/L, start: 1}, volume: {unit: L, start: 1}}
actions: {feed: {unit: L/h, max: 1, recipe: 0.1}}
vessel: {volume: volume, capacity: 2, feeds: [feed]}
reward: cells
