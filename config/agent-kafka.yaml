# An agent for one reactor of the sandbox, over Kafka. docs/kafka.md explains the connection.
#   feedpilot sandbox --transport kafka
#   feedpilot run --config config/agent-kafka.yaml
format: 1
store: ../store

connections:
  plant:
    kafka:
      servers: 127.0.0.1:9092
      topics: feedpilot-sandbox  # .readings, .commands and .events

reactors:
  BR1:
    process: yarrowia.yaml
    # policy: yarrowia.policy.json
    mode: advisory
    links:
      plant: {key: BR1}
    guard:
      max_volume: 1.45  # L
