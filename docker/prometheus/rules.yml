# These call a person to the console. Control and its protections never depend on them.
groups:
  - name: feedpilot-agent
    rules:
      - alert: FeedpilotDown
        expr: up{job="feedpilot"} == 0 or absent(up{job="feedpilot"})
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The agent does not answer. The plant's own fallback should have the pumps.

      - alert: FeedpilotJournalFailing
        expr: feedpilot_journal_writable == 0
        labels: {severity: critical}
        annotations:
          summary: Decisions cannot be recorded, so the agent has left automatic mode. Check its disk.

      - alert: FeedpilotDiskLow
        expr: feedpilot_disk_low == 1
        labels: {severity: warning}
        annotations:
          summary: The store's disk is running out. Free some space, or the agent will give up the pumps.

      - alert: FeedpilotDecisionsSlow
        expr: histogram_quantile(0.99, sum by (instance, le) (rate(feedpilot_decision_latency_seconds_bucket[10m]))) > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Setpoints take over a second to go out. Check the agent's processor and disk.

  - name: feedpilot-fleet
    rules:
      - alert: FeedpilotReactorsUnassigned
        expr: feedpilot_fleet_reactors_unassigned > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No member of the fleet runs some reactors. The plant's own fallback should have their pumps.

      - alert: FeedpilotFleetProblem
        expr: feedpilot_fleet_problems > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: A member cannot use its fleet's topic, or differs from the others. Open its console.

  - name: feedpilot-reactors
    rules:
      - alert: FeedpilotHighAlarm
        expr: feedpilot_alarms_active{priority="high"} > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.reactor }} has an alarm of high priority. Open the console."

      - alert: FeedpilotAlarmUnattended
        expr: feedpilot_alarms_unacknowledged{priority="medium"} > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "Nobody has acknowledged an alarm of {{ $labels.reactor }} for half an hour."

      - alert: FeedpilotLinkDown
        expr: feedpilot_link_up == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The link {{ $labels.link }} does not reach {{ $labels.reactor }}."

      # Raise the threshold if your sensors report less often than this.
      - alert: FeedpilotDataOld
        expr: feedpilot_data_age_seconds > 900 and feedpilot_batch_running == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.reactor }} is running, and has sent no good reading for 15 minutes."

      - alert: FeedpilotInFallback
        expr: feedpilot_mode{mode="fallback"} == 1 and ignoring (mode) feedpilot_batch_running == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The fallback feeds {{ $labels.reactor }}, and not the policy."

      - alert: FeedpilotGuardCutting
        expr: increase(feedpilot_guard_actions_total{rule=~"total|volume|interlock|unprotected"}[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "The guard has cut the feed of {{ $labels.reactor }} by its {{ $labels.rule }} rule."

      - alert: FeedpilotRefitFailed
        expr: increase(feedpilot_refits_total{outcome=~"failed|timed_out|out_of_memory"}[1h]) > 0
        labels: {severity: info}
        annotations:
          summary: "A refit of {{ $labels.reactor }} has failed. Its policy stays as it is."
