apiVersion: 1
providers:
  - name: Beckon
    options:
      path: /etc/grafana/dashboards
