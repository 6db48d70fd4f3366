format: 1
store: store
connections:
  plant: {opcua: {endpoint: "opc.tcp://127.0.0.1:4840/feedpilot", namespace: "urn:feedpilot:sandbox", timeout: 60s, heartbeat_timeout: 60s}}
reactors:
  BR1:
    process: tank.yaml
    mode: automatic
    links: {plant: {prefix: BR1}}
refit: {after_batch: false, draws: 20}
console: {port: 0}
