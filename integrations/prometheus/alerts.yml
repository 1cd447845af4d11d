groups:
  - name: qtrace
    interval: 2s
    rules:
      # No "for": qtrace watch has already waited to tell a stall from a burst. The severity label is the finding's.
      - alert: QtraceStall
        expr: qtrace_finding{severity=~"warning|critical"} == 1
        annotations:
          summary: >-
            {{ $labels.kind }}{{ with $labels.queue }} on "{{ . }}"{{ end }}{{ with $labels.culprit }}, in {{ . }}{{ end }}
          description: >-
            The JVM with pid {{ $labels.pid }} is held up. The report and the timeline are in the incidents folder of
            qtrace watch at {{ $labels.instance }}.

      - alert: QtraceJvmPaused
        expr: qtrace_watch_silence_seconds > 30
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.main }}, pid {{ $labels.pid }}, has written no trace for {{ $value | humanizeDuration }}"
          description: The JVM is alive but stopped, in a long collection or blocked on its disk. Its metrics are stale.

      - alert: QtraceWatchesNothing
        expr: absent(qtrace_watch_silence_seconds)
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: qtrace follows no JVM, so no stall would be noticed
          description: qtrace watch is down, or no agent is writing a trace. An agent stops for good when its disk fills.
