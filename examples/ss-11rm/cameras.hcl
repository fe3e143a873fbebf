# Two simulated boards with different CCDs, from the profiles in ccds.hcl:
#
#   camform plan examples/ss-11rm

camera "ntsc_board" {
  profile = profile.icx404ak
  port    = "sim://ntsc_board"
}

camera "pal_board" {
  profile = profile.icx227ak
  port    = "sim://pal_board"
}
