# An agent for one reactor of the sandbox. docs/agent-file.md explains every key.
#   feedpilot sandbox --process config/yarrowia.yaml
#   feedpilot run --config config/agent.yaml
format: 1
store: ../store  # the journal and the agent's key pair; paths count from this file

connections:
  plant:
    opcua:
      endpoint: opc.tcp://127.0.0.1:4840/feedpilot
      namespace: urn:feedpilot:sandbox

reactors:
  BR1:
    process: yarrowia.yaml
    # Without a policy the agent follows the process's recipe. To use one:
    #   feedpilot train --process config/yarrowia.yaml --out config/yarrowia.policy.json FILE...
    # policy: yarrowia.policy.json
    mode: advisory
    links:
      plant: {prefix: BR1}
    guard:
      max_volume: 1.45         # L
      max_total: {feed: 0.8}   # L in one batch
      interlocks:
        - {reading: oil, above: 80, stop: feed}
    fallback: recipe
