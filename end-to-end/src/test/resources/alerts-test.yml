rule_files:
  - ../../../../integrations/prometheus/alerts.yml

evaluation_interval: 1m

tests:
  - interval: 1m
    input_series:
      - series: qtrace_watch_silence_seconds{pid="7",main="orders.jar"}
        values: 1 45 stale
    alert_rule_test:
      - {eval_time: 0m, alertname: QtraceJvmPaused, exp_alerts: []}
      - eval_time: 1m
        alertname: QtraceJvmPaused
        exp_alerts:
          - exp_labels: {severity: warning, pid: "7", main: orders.jar}
            exp_annotations:
              summary: orders.jar, pid 7, has written no trace for 45s
              description: The JVM is alive but stopped, in a long collection or blocked on its disk. Its metrics are stale.
      - {eval_time: 5m, alertname: QtraceWatchesNothing, exp_alerts: []}
      - eval_time: 8m
        alertname: QtraceWatchesNothing
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: qtrace follows no JVM, so no stall would be noticed
              description: qtrace watch is down, or no agent is writing a trace. An agent stops for good when its disk fills.
