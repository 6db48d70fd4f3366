# The second agent of compose.yaml. Only its store, name and port differ from the first. Paths count from /data.
format: 1
store: store-2

connections:
  plant:
    kafka:
      servers: kafka:9092
      topics: feedpilot-sandbox
      fleet: demo
      member: agent-2
      console_url: http://127.0.0.1:8081/

# Fit for simulated reactors. On real ones, begin with advisory.
reactors:
  BR1: {process: process.yaml, policy: policy.json, mode: automatic, resume: true, links: {plant: {}}}
  BR2: {process: process.yaml, policy: policy.json, mode: automatic, resume: true, links: {plant: {}}}
  BR3: {process: process.yaml, policy: policy.json, mode: automatic, resume: true, links: {plant: {}}}
  BR4: {process: process.yaml, policy: policy.json, mode: automatic, resume: true, links: {plant: {}}}

console:
  # Inside its container. compose.yaml publishes the port on the host's loopback only.
  host: 0.0.0.0
  port: 8081
  names: [agent-2]
  allow_plain_http: true
  public_metrics: true
  users:
    operator: {role: operator, token_env: FEEDPILOT_TOKEN}
