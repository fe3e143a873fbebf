# One simulated camera. Run "camform apply examples/quickstart", answer yes, and
# a second "camform plan examples/quickstart" finds nothing to do.
# "camform schema stc-hd133dv" lists the settings and their values.

# For a real camera, pass --var port=/dev/ttyUSB0 or --var port=COM3.
variable "port" {
  default = "sim://quickstart"
}

# A profile is a set of settings that any number of cameras can share.
profile "inspection" {
  model = "stc-hd133dv"

  exposure {
    mode = "fixed"
    time = "1/240s"
  }
  image {
    mirror   = false
    contrast = 140
  }
}

camera "left" {
  port    = var.port
  profile = profile.inspection

  image {
    contrast = 150 # overrides the profile
  }
}
