# The agent of compose.yaml. Paths count from /data.
format: 1
store: store

connections:
  plant:
    kafka:
      servers: kafka:9092
      topics: feedpilot-sandbox

reactors:
  BR1:
    process: process.yaml
    policy: policy.json
    # Fit for a simulated reactor. On a real one, begin with advisory.
    mode: automatic
    resume: true
    links:
      plant: {key: BR1}

console:
  # Inside its container. compose.yaml publishes the port on the host's loopback only.
  host: 0.0.0.0
  port: 8080
  names: [agent]
  allow_plain_http: true
  public_metrics: true
  users:
    operator: {role: operator, token_env: FEEDPILOT_TOKEN}
