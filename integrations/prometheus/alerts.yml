groups:
  - name: qtrace
    interval: 2s
    rules:
      # No "for": qtrace watch has already waited to tell a stall from a burst. The severity label is the finding's.
      - alert: QtraceStall
        expr: qtrace_finding_occurrences{severity=~"warning|critical"}
        annotations:
          summary: >-
            {{ $labels.kind }}{{ with $labels.queue }} on "{{ . }}"{{ end }}{{ with $labels.culprit }}, in {{ . }}{{ end }}
          description: >-
            The JVM with pid {{ $labels.pid }} is held up{{ if gt $value 1.0 }}, {{ $value }} times so far{{ end }}.
            The report and the timeline are in the incidents folder of qtrace watch at {{ $labels.instance }}.

      - alert: QtraceJvmPaused
        expr: qtrace_watch_silence_seconds > 30
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.main }}, pid {{ $labels.pid }}, has written no trace for {{ $value | humanizeDuration }}"
          description: The JVM is alive but stopped, in a long collection or blocked on its disk. Its metrics are stale.

      # One alert for each watcher: a target of the job "qtrace", or any other that followed a JVM in the last day.
      # Where Prometheus has no such target at all, one alert says so.
      - alert: QtraceWatchesNothing
        expr: >-
          (up{job="qtrace"} or (up and on (job, instance) last_over_time(qtrace_watch_silence_seconds[1d])))
          unless on (job, instance) qtrace_watch_silence_seconds
          or on () absent(qtrace_watch_silence_seconds)
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: qtrace{{ with $labels.instance }} at {{ . }}{{ end }} follows no JVM, so no stall would be noticed
          description: qtrace watch is down, or no agent is writing a trace. An agent stops for good when its disk fills.
