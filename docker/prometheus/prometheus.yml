global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [rules.yml]

scrape_configs:
  - job_name: feedpilot
    static_configs:
      - targets: ["agent:8080", "agent-2:8081"]
    # Unless the agent file says public_metrics: true, give a viewer's token:
    # authorization: {credentials_file: /run/secrets/feedpilot_token}
