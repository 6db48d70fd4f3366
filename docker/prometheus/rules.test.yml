# promtool test rules docker/prometheus/rules.test.yml
rule_files: [rules.yml]
evaluation_interval: 1m

tests:
  - name: an agent that stops answering
    interval: 1m
    input_series:
      - {series: 'up{job="feedpilot"}', values: 1 0 1 0 0}
    alert_rule_test:
      - {eval_time: 3m, alertname: FeedpilotDown}
      - eval_time: 4m
        alertname: FeedpilotDown
        exp_alerts:
          - exp_labels: {severity: critical, job: feedpilot}
            exp_annotations:
              summary: The agent does not answer. The plant's own fallback should have the pumps.

  - name: an agent that is no longer scraped
    interval: 1m
    input_series:
      - {series: 'up{job="feedpilot"}', values: 1 1 stale}
    alert_rule_test:
      - {eval_time: 1m, alertname: FeedpilotDown}
      - eval_time: 3m
        alertname: FeedpilotDown
        exp_alerts:
          - exp_labels: {severity: critical, job: feedpilot}
            exp_annotations:
              summary: The agent does not answer. The plant's own fallback should have the pumps.

  - name: a takeover, and then one that does not come
    interval: 1m
    input_series:
      - {series: 'feedpilot_fleet_reactors_unassigned', values: 0 3 0 3 3}
      - {series: 'feedpilot_fleet_problems', values: 0 0 0 1 1}
    alert_rule_test:
      - {eval_time: 2m, alertname: FeedpilotReactorsUnassigned}
      - eval_time: 4m
        alertname: FeedpilotReactorsUnassigned
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No member of the fleet runs some reactors. The plant's own fallback should have their pumps.
      - eval_time: 4m
        alertname: FeedpilotFleetProblem
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A member cannot use its fleet's topic, or differs from the others. Open its console.

  - name: a full disk
    interval: 1m
    input_series:
      - {series: 'feedpilot_journal_writable', values: 1 0}
    alert_rule_test:
      - {eval_time: 0m, alertname: FeedpilotJournalFailing}
      - eval_time: 1m
        alertname: FeedpilotJournalFailing
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: Decisions cannot be recorded, so the agent has left automatic mode. Check its disk.

  - name: a disk that is running out
    interval: 1m
    input_series:
      - {series: 'feedpilot_disk_low', values: 0 1}
    alert_rule_test:
      - {eval_time: 0m, alertname: FeedpilotDiskLow}
      - eval_time: 1m
        alertname: FeedpilotDiskLow
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: The store's disk is running out. Free some space, or the agent will give up the pumps.

  - name: decisions that turn slow after ten minutes
    interval: 1m
    input_series:
      - {series: 'feedpilot_decision_latency_seconds_bucket{instance="a",le="1.0"}', values: 0+10x10 100x10}
      - {series: 'feedpilot_decision_latency_seconds_bucket{instance="a",le="5.0"}', values: 0+10x21}
      - {series: 'feedpilot_decision_latency_seconds_bucket{instance="a",le="+Inf"}', values: 0+10x21}
    alert_rule_test:
      - {eval_time: 10m, alertname: FeedpilotDecisionsSlow}
      - eval_time: 20m
        alertname: FeedpilotDecisionsSlow
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: Setpoints take over a second to go out. Check the agent's processor and disk.

  - name: a high alarm, but not a low one
    interval: 1m
    input_series:
      - {series: 'feedpilot_alarms_active{reactor="BR1",priority="high"}', values: 0 1}
      - {series: 'feedpilot_alarms_active{reactor="BR2",priority="low"}', values: 1 1}
    alert_rule_test:
      - {eval_time: 0m, alertname: FeedpilotHighAlarm}
      - eval_time: 1m
        alertname: FeedpilotHighAlarm
        exp_alerts:
          - exp_labels: {severity: critical, reactor: BR1, priority: high}
            exp_annotations:
              summary: BR1 has an alarm of high priority. Open the console.

  - name: an alarm that is ignored, but not one that is acknowledged
    interval: 1m
    input_series:
      - {series: 'feedpilot_alarms_unacknowledged{reactor="BR1",priority="medium"}', values: 1x40}
      - {series: 'feedpilot_alarms_unacknowledged{reactor="BR2",priority="medium"}', values: 1x20 0x20}
    alert_rule_test:
      - {eval_time: 29m, alertname: FeedpilotAlarmUnattended}
      - eval_time: 31m
        alertname: FeedpilotAlarmUnattended
        exp_alerts:
          - exp_labels: {severity: warning, reactor: BR1, priority: medium}
            exp_annotations:
              summary: Nobody has acknowledged an alarm of BR1 for half an hour.

  - name: a link that stays down, but not a blip
    interval: 1m
    input_series:
      - {series: 'feedpilot_link_up{reactor="BR1",link="plant"}', values: 1 0 1 0 0 0}
    alert_rule_test:
      - {eval_time: 4m, alertname: FeedpilotLinkDown}
      - eval_time: 5m
        alertname: FeedpilotLinkDown
        exp_alerts:
          - exp_labels: {severity: warning, reactor: BR1, link: plant}
            exp_annotations:
              summary: The link plant does not reach BR1.

  - name: old data in a batch, but not between batches
    interval: 1m
    input_series:
      - {series: 'feedpilot_data_age_seconds{reactor="BR1"}', values: 0+60x20}
      - {series: 'feedpilot_data_age_seconds{reactor="BR2"}', values: 0+60x20}
      - {series: 'feedpilot_batch_running{reactor="BR1"}', values: 1x20}
      - {series: 'feedpilot_batch_running{reactor="BR2"}', values: 0x20}
    alert_rule_test:
      - {eval_time: 15m, alertname: FeedpilotDataOld}
      - eval_time: 16m
        alertname: FeedpilotDataOld
        exp_alerts:
          - exp_labels: {severity: warning, reactor: BR1}
            exp_annotations:
              summary: BR1 is running, and has sent no good reading for 15 minutes.

  - name: the fallback in a batch, but not between batches
    interval: 1m
    input_series:
      - {series: 'feedpilot_mode{reactor="BR1",mode="fallback"}', values: 1x20}
      - {series: 'feedpilot_mode{reactor="BR2",mode="fallback"}', values: 1x20}
      - {series: 'feedpilot_batch_running{reactor="BR1"}', values: 1x20}
      - {series: 'feedpilot_batch_running{reactor="BR2"}', values: 0x20}
    alert_rule_test:
      - {eval_time: 4m, alertname: FeedpilotInFallback}
      - eval_time: 5m
        alertname: FeedpilotInFallback
        exp_alerts:
          - exp_labels: {severity: warning, reactor: BR1, mode: fallback}
            exp_annotations:
              summary: The fallback feeds BR1, and not the policy.

  - name: a protecting cut, but not a ramp
    interval: 1m
    input_series:
      - {series: 'feedpilot_guard_actions_total{reactor="BR1",rule="volume"}', values: 0 0 0 1}
      - {series: 'feedpilot_guard_actions_total{reactor="BR1",rule="ramp"}', values: 0 1 2 3}
    alert_rule_test:
      - {eval_time: 2m, alertname: FeedpilotGuardCutting}
      - eval_time: 3m
        alertname: FeedpilotGuardCutting
        exp_alerts:
          - exp_labels: {severity: warning, reactor: BR1, rule: volume}
            exp_annotations:
              summary: The guard has cut the feed of BR1 by its volume rule.

  - name: a refit that fails
    interval: 1m
    input_series:
      - {series: 'feedpilot_refits_total{reactor="BR1",outcome="failed"}', values: 0 0 1}
    alert_rule_test:
      - {eval_time: 1m, alertname: FeedpilotRefitFailed}
      - eval_time: 2m
        alertname: FeedpilotRefitFailed
        exp_alerts:
          - exp_labels: {severity: info, reactor: BR1, outcome: failed}
            exp_annotations:
              summary: A refit of BR1 has failed. Its policy stays as it is.
