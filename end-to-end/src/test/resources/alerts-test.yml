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

  - name: one watcher of a fleet loses its JVM, one is down, and a pod that was scaled away is no alert
    interval: 1m
    input_series:
      - {series: 'up{job="pods",instance="well"}', values: 1x9}
      - {series: 'up{job="pods",instance="blind"}', values: 1x9}
      - {series: 'up{job="pods",instance="scaled-away"}', values: 1 1 stale}
      - {series: 'up{job="pods",instance="no-watcher"}', values: 1x9}
      - {series: 'up{job="qtrace",instance="down"}', values: 0x9}
      - {series: 'qtrace_watch_silence_seconds{job="pods",instance="well",pid="7"}', values: 1x9}
      - {series: 'qtrace_watch_silence_seconds{job="pods",instance="blind",pid="7"}', values: 1 1 stale}
      - {series: 'qtrace_watch_silence_seconds{job="pods",instance="scaled-away",pid="7"}', values: 1 1 stale}
    alert_rule_test:
      - eval_time: 8m
        alertname: QtraceWatchesNothing
        exp_alerts:
          - exp_labels: {severity: warning, job: pods, instance: blind}
            exp_annotations:
              summary: qtrace at blind follows no JVM, so no stall would be noticed
              description: qtrace watch is down, or no agent is writing a trace. An agent stops for good when its disk fills.
          - exp_labels: {severity: warning, job: qtrace, instance: down}
            exp_annotations:
              summary: qtrace at down follows no JVM, so no stall would be noticed
              description: qtrace watch is down, or no agent is writing a trace. An agent stops for good when its disk fills.

  - name: a stall that comes back is one alert with a count
    interval: 1m
    input_series:
      - series: qtrace_finding_occurrences{instance="a",pid="7",kind="backlog",severity="warning",queue="orders"}
        values: 1 6
    alert_rule_test:
      - eval_time: 1m
        alertname: QtraceStall
        exp_alerts:
          - exp_labels: {instance: a, pid: "7", kind: backlog, severity: warning, queue: orders}
            exp_annotations:
              summary: backlog on "orders"
              description: >-
                The JVM with pid 7 is held up, 6 times so far. The report and the timeline are in the incidents folder of
                qtrace watch at a.
