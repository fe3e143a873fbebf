# A production station. Type or scan serial numbers, and end with Ctrl-C:
#
#   camform line examples/line
#   camform history --unit 0010442

variable "port" {
  description = "The fixture's port, such as COM3. Without one, each serial number gets a simulated camera."
  default     = ""
}

camera "station" {
  model = "kp-fd30"
  port  = var.port != "" ? var.port : "sim://unit-${unit.serial}"

  gain { mode = "auto" }
  white_balance { mode = "auto" }
  title { text = "SN ${unit.serial}" }
}

# A unit that is reworked again and again fails before it wears out.
policy {
  max_stores_per_day = 20
}
