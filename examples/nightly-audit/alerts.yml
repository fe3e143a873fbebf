# Prometheus rules for camform.prom, as the node exporter's textfile collector serves it.
groups:
  - name: camform
    rules:
      - alert: CameraDrifted
        expr: camform_camera_finding{finding=~"live_drift|stored_drift"} == 1
      - alert: CameraSwapped
        expr: camform_camera_finding{finding="other_unit"} == 1
      - alert: CameraNotChecked
        expr: camform_camera_finding{finding=~"unreachable|error"} == 1
      - alert: CameraAuditOverdue
        expr: time() - camform_audit_timestamp_seconds > 26 * 3600
      - alert: CameraEEPROMWorn
        expr: camform_camera_most_worn_writes / camform_camera_endurance_writes > 0.8
