# What every inspection camera has in common.
profile "base" {
  model = "stc-hd133dv"

  exposure { mode = "fixed" }
  gain { mode = "fixed" }
  image {
    mirror   = false
    contrast = 140
  }
}

# Lamps flicker at twice the mains frequency, so each variant exposes for
# exactly one period of that flicker.
profile "mains_50hz" {
  extends = profile.base

  video { frame_rate = "50Hz" }
  exposure { time = "1/100s" }
}

profile "mains_60hz" {
  extends = profile.base

  video { frame_rate = "60Hz" }
  exposure { time = "1/120s" }
}
