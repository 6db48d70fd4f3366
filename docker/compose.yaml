# A fleet of two agents that feeds four simulated reactors over Kafka, with Prometheus and Grafana watching.
#   export FEEDPILOT_TOKEN=$(openssl rand -hex 16)
#   docker compose -f docker/compose.yaml up --build
#   docker compose -f docker/compose.yaml kill agent-2    # and the first takes its reactors over
#   docker compose -f docker/compose.yaml down --volumes  # stores that outlive their topic come back in advisory mode
name: feedpilot

services:
  kafka:
    image: apache/kafka:4.4.0
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_RETENTION_HOURS: 24
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "localhost:9092", --list]
      interval: 15s
      start_period: 60s
    restart: unless-stopped

  sandbox:
    build: {context: .., dockerfile: docker/Dockerfile}
    command: [sandbox, --kafka, "kafka:9092", --reactors, "4", --vary-start, --sensor-noise, 4%]
    healthcheck: {disable: true}
    depends_on:
      kafka: {condition: service_healthy}
    restart: unless-stopped

  # The first policy, from the process file's priors alone.
  train:
    build: {context: .., dockerfile: docker/Dockerfile}
    command: [train, --process, process.yaml, --out, policy.json]
    healthcheck: {disable: true}
    volumes:
      - data:/data
      - ../config/yarrowia.yaml:/data/process.yaml:ro

  agent:
    build: {context: .., dockerfile: docker/Dockerfile}
    command: [run, --config, agent.yaml]
    environment:
      FEEDPILOT_TOKEN: ${FEEDPILOT_TOKEN:?set it to a secret of at least 20 characters}
    volumes:
      - data:/data
      - ../config/yarrowia.yaml:/data/process.yaml:ro
      - ./agent.yaml:/data/agent.yaml:ro
    ports: ["127.0.0.1:8080:8080"]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on:
      train: {condition: service_completed_successfully}
      sandbox: {condition: service_started}
    restart: unless-stopped

  agent-2:
    build: {context: .., dockerfile: docker/Dockerfile}
    command: [run, --config, agent-2.yaml]
    environment:
      FEEDPILOT_TOKEN: ${FEEDPILOT_TOKEN:?set it to a secret of at least 20 characters}
    volumes:
      - data:/data
      - ../config/yarrowia.yaml:/data/process.yaml:ro
      - ./agent-2.yaml:/data/agent-2.yaml:ro
    ports: ["127.0.0.1:8081:8081"]
    healthcheck: {test: [CMD, healthcheck, "8081"]}
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on:
      train: {condition: service_completed_successfully}
      sandbox: {condition: service_started}
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes:
      - ./prometheus:/etc/prometheus:ro
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_SECURITY_ADMIN_PASSWORD: ${FEEDPILOT_TOKEN}
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/var/lib/grafana/dashboards:ro
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

volumes:
  data:
