# The least that Prometheus needs: prometheus --config.file=prometheus.yml
rule_files:
  - alerts.yml

scrape_configs:
  - job_name: qtrace
    scrape_interval: 5s
    static_configs:
      - targets: ["127.0.0.1:9464"]
