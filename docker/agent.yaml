# The first agent of compose.yaml. Paths count from /data.
format: 1
store: store

connections:
  plant:
    kafka:
      servers: kafka:9092
      topics: feedpilot-sandbox
      fleet: demo
      member: agent
      console_url: http://127.0.0.1:8080/

# Fit for simulated reactors. On real ones, begin with advisory.
reactors:
  BR1: {process: process.yaml, policy: policy.json, mode: automatic, resume: true, links: {plant: {}}}
  BR2: {process: process.yaml, policy: policy.json, mode: automatic, resume: true, links: {plant: {}}}
  BR3: {process: process.yaml, policy: policy.json, mode: automatic, resume: true, links: {plant: {}}}
  BR4: {process: process.yaml, policy: policy.json, mode: automatic, resume: true, links: {plant: {}}}

console:
  # Inside its container. compose.yaml publishes the port on the host's loopback only.
  host: 0.0.0.0
  port: 8080
  names: [agent]
  allow_plain_http: true
  public_metrics: true
  users:
    operator: {role: operator, token_env: FEEDPILOT_TOKEN}
