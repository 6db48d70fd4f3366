# Every section of the agent file, for holding the schema against the reader. Nothing connects.
format: 1
store: store
connections:
  plc:
    opcua:
      endpoint: opc.tcp://127.0.0.1:4840
      namespace: urn:plant
      security: sign
      login: {user: agent, password_env: PATH}
      pki: pki
      interval: 100ms
      poll: 1s
      timeout: 5s
      heartbeat_timeout: 1min
  bus:
    kafka:
      servers: [127.0.0.1:9092]
      topics: {readings: in, commands: out, events: log, fleet: shared}
      client: {security.protocol: PLAINTEXT}
      group: agents
      fleet: site
      member: one
      console_url: http://one:8080/
      receipts: true
      max_age: 10s
      timeout: 10s
reactors:
  BR1:
    process: plain.yaml
    mode: manual
    resume: false
    links:
      plc:
        prefix: BR1
        batch: {id: {node: Ids, index: 0}, state: State, started: {node: Start, zone: UTC}, states: {idle: 0, running: [1, 2]}}
        readings: {cells: {node: X, decimal: comma, unit: mg/L, sampled_at: Drawn, use_uncertain: true}, volume: V}
        setpoints: {feed: {node: Pump, scale: 0.1, offset: 0, apply: {node: Apply, pulse: 1s}}}
        read_backs: {feed: {node: Bottle, kind: cumulative, scale: -1, unit: g, density: 1.2}}
        heartbeat: {plant: Alive, agent: Watchdog}
        decided_at: {node: Decided, unit: min}
      bus:
        key: one
        setpoints: false
        batch: false
        gateways:
          - shape: telegraf
            topic: metrics
            match: {name: br1}
            batch: {id: {field: ids, index: 0}, state: state, started: {field: start, zone: UTC}, states: {held: pause}}
            readings: {cells: {field: x, unit: mg/L, scale: 2, offset: 1}}
            read_backs: {feed: {field: total, kind: cumulative, unit: mL}}
            heartbeat: alive
    guard:
      max_volume: 1.5
      max_total: {feed: 1}
      on_stop: {feed: stop}
      max_outflow: 0.01
      ramp_up: {feed: 1}
      ramp_down: {feed: 1}
      interlocks: [{reading: cells, below: 0.1, above: 9, stop: [feed]}]
    fallback: hold
    watchdog_seconds: 5
    sensors: {stale_hours: 1, coast_hours: 0, optional: [cells], silence_seconds: 30}
    alarms: {delay_seconds: 0, pump_tolerance: 20%, pump_seconds: 20}
journal: {max_gb: 20, min_free_gb: 2}
console:
  host: 127.0.0.1
  port: 8080
  names: [feedpilot.example]
  users: {shift: {role: operator, token_env: TOKEN}}
  tls: {keystore: console.p12, password_env: KEYSTORE}
  allow_plain_http: false
  public_metrics: true
refit:
  past: [plain.yaml]
  after_batch: true
  delay_hours: 2
  every_hours: 24
  method: dbn
  seed: 7
  caution: 20%
  max_batches: 12
  follow_changes: true
  draws: 100
  promote: automatic
  min_gain: 1%
  max_chance_worse: 20%
  memory_mb: 256
  deadline_seconds: 600
notify:
  - {webhook: "https://chat.example/hook", events: [alarm, cleared], advice_hours: 2}
  - email: {to: [shift@lab.example], from: agent@lab.example, server: "smtp.example:587", encryption: starttls}
