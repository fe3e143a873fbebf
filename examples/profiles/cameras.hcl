# One base profile, with a variant for each mains frequency:
#
#   camform apply examples/profiles

camera "hamburg" {
  profile = profile.mains_50hz
  port    = "sim://hamburg"
}

camera "detroit" {
  profile = profile.mains_60hz
  port    = "sim://detroit"

  image { mirror = true } # this one looks through a mirror
}
