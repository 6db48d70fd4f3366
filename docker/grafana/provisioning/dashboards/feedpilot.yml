apiVersion: 1
providers:
  - name: feedpilot
    type: file
    options: {path: /var/lib/grafana/dashboards}
