# A station that also focuses, measures and asks the operator:
#
#   camform line examples/line-steps
#   camform history --summary --report yield.html
#
# Scan or type a number such as A10442, and answer the prompt with ok or fail.

variable "port" {
  description = "The fixture's port, such as COM3. Without one, each serial number gets a simulated camera."
  default     = ""
}

line {
  serial_pattern = "^A[0-9]{5}$"
  same_camera    = "fail"
}

camera "station" {
  model = "stc-af56"
  port  = var.port != "" ? var.port : "sim://${unit.serial}?pace=true"

  lens { zoom = 700 }
  image { contrast = 150 }

  step "chart" { prompt = "Put the chart in front of the lens." }
  step "focus" { run = "lens.one_push_focus" }
  step "zoom pin" {
    run = "external.zoom_voltage"
    min = "0.1V"
    max = "4.9V"
  }
}
