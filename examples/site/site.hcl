# A site whose cameras are listed in a spreadsheet:
#
#   camform apply examples/site
#   camform audit examples/site --site north --report audit.html
#   camform plan examples/site --camera "gate-*"

variable "inventory" {
  description = "The table of cameras, relative to this folder."
  default     = "cameras.csv"
}

locals {
  rows = csvdecode(file(var.inventory))

  # Looking each role up makes a mistyped one an error, where a filter would drop its camera.
  roles   = { inspection = "inspection", gate = "gate" }
  role_of = { for row in local.rows : row.name => local.roles[lower(row.role)] }
}

profile "inspection" {
  model = "stc-hd133dv"

  exposure { mode = "fixed" }
  gain { mode = "fixed" }
  image {
    mirror   = false
    contrast = 140
  }
}

profile "gate" {
  model = "kp-fd30"

  gain { mode = "auto" }
  white_balance { mode = "auto" }
}

camera "inspection" {
  for_each = { for row in local.rows : row.name => row if local.role_of[row.name] == "inspection" }

  profile = profile.inspection
  port    = each.value.port
  unit    = each.value.serial
  labels  = { location = lookup(each.value, "location", "") }

  # An empty cell leaves the exposure time as it is.
  exposure { time = each.value.exposure != "" ? each.value.exposure : null }
}

camera "gate" {
  for_each = { for row in local.rows : row.name => row if local.role_of[row.name] == "gate" }

  profile = profile.gate
  port    = each.value.port
  unit    = each.value.serial
  labels  = { location = lookup(each.value, "location", "") }

  title { text = each.value.title }
}
