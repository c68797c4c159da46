groups:
  - name: vrx
    rules:
      - alert: VrxDown
        expr: up{job="vrx"} == 0
        for: 2m
        labels: {severity: page}
        annotations: {summary: "The gateway does not answer. See its log."}
      - alert: VrxDatabaseAway
        expr: vrx_database_up == 0
        for: 1m
        labels: {severity: page}
        annotations: {summary: "The gateway cannot reach its database. Run vrx check."}
      - alert: VrxMessageParked
        expr: vrx_messages_parked > 0
        labels: {severity: page}
        annotations: {summary: "{{ $labels.peer }} refused a message. See the console's Operations."}
      - alert: VrxQueueStuck
        expr: vrx_queue_age_seconds > 3600
        labels: {severity: page}
        annotations: {summary: "A message for {{ $labels.peer }} has waited an hour. Run vrx check."}
      - alert: VrxSealingBehind
        expr: vrx_unsealed_seconds > 30
        for: 2m
        labels: {severity: page}
        annotations: {summary: "Log entries are not being sealed. See the gateway's log."}
      - alert: VrxServerErrors
        expr: sum by (instance) (rate(vrx_requests_total{status="5xx"}[5m])) > 0.1
        for: 5m
        labels: {severity: page}
        annotations: {summary: "Requests are failing. See the gateway's log."}
      - alert: VrxLookupsFailing
        expr: rate(vrx_lookups_total{result="failed"}[5m]) > 0
        for: 10m
        labels: {severity: page}
        annotations: {summary: "The live register does not answer. Run vrx check."}
      - alert: VrxNoticesWaiting
        expr: vrx_notices_waiting > 0
        for: 1h
        labels: {severity: ticket}
        annotations: {summary: "Notices have waited an hour for the live register. Run vrx check."}
      - alert: VrxNotifyBehind
        expr: vrx_notify_lag_seconds > 900
        labels: {severity: ticket}
        annotations: {summary: "The register is not taking events. Run vrx check."}
      - alert: VrxPeerDown
        expr: vrx_peer_up == 0
        for: 15m
        labels: {severity: ticket}
        annotations: {summary: "{{ $labels.peer }} does not answer heartbeats."}
      - alert: VrxClockSkew
        expr: abs(vrx_peer_clock_skew_seconds) > 60
        for: 15m
        labels: {severity: ticket}
        annotations: {summary: "The clock of {{ $labels.peer }} and ours disagree."}
      - alert: VrxCertificateExpiring
        expr: vrx_certificates_expiring > 0
        labels: {severity: ticket}
        annotations: {summary: "A certificate or revocation list runs out. vrx check names it."}
      - alert: VrxReloadFailed
        expr: vrx_reload_failed == 1
        labels: {severity: ticket}
        annotations: {summary: "A reload failed, and the old keys are in use. Run vrx check."}
