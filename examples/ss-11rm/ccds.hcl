# The values that Sony's application notes give for each TV system and CCD
# (section 4.3). Name the profile of your CCD in a camera, or extend it.
#
# A chip set comes with the matrix of the ICX206AK. After a change of matrix,
# adjust the pre-white balance of each unit again.

# Table 4.3-1, "TV System and Setting Parameters". The chroma gains are from the
# table of linear matrix parameters, where they depend on the TV system alone.
# Sony chose them for skin tones on one sample of each CCD, so tune from here.
profile "ntsc" {
  model = "ss-11rm"

  video {
    standard    = "ntsc"
    id_inverted = false
  }
  color {
    burst_level = 18 # 12h
    red_gain    = 47 # 2Fh
    blue_gain   = 28 # 1Ch
    red_hue     = -1 # FFh
    blue_hue    = -2 # FEh
  }
}

profile "pal" {
  model = "ss-11rm"

  video {
    standard    = "pal"
    id_inverted = true
  }
  color {
    burst_level = 19 # 13h
    red_gain    = 24 # 18h
    blue_gain   = 14 # 0Eh
    red_hue     = -1 # FFh
    blue_hue    = -2 # FEh
  }
}

# Table 4.3-2: the matrix that separates red and blue, for each CCD.

# Type 1/4, NTSC.
profile "icx206ak" {
  extends = profile.ntsc

  matrix {
    red_from_y  = 45  # 2Dh
    red_from_c  = 0   # 00h
    blue_from_y = 69  # 45h
    blue_from_c = -69 # BBh
  }
}

# Type 1/4, PAL.
profile "icx207ak" {
  extends = profile.pal

  matrix {
    red_from_y  = 45  # 2Dh
    red_from_c  = 0   # 00h
    blue_from_y = 69  # 45h
    blue_from_c = -69 # BBh
  }
}

# Type 1/4, NTSC.
profile "icx226ak" {
  extends = profile.ntsc

  matrix {
    red_from_y  = 33  # 21h
    red_from_c  = -7  # F9h
    blue_from_y = 44  # 2Ch
    blue_from_c = -32 # E0h
  }
}

# Type 1/4, PAL.
profile "icx227ak" {
  extends = profile.pal

  matrix {
    red_from_y  = 35 # 23h
    red_from_c  = 5  # 05h
    blue_from_y = 44 # 2Ch
    blue_from_c = -4 # FCh
  }
}

# Type 1/3, NTSC.
profile "icx254ak" {
  extends = profile.ntsc

  matrix {
    red_from_y  = 43  # 2Bh
    red_from_c  = 16  # 10h
    blue_from_y = 47  # 2Fh
    blue_from_c = -49 # CFh
  }
  color { red_hue = -2 } # FEh
}

# Type 1/3, PAL.
profile "icx255ak" {
  extends = profile.pal

  matrix {
    red_from_y  = 43  # 2Bh
    red_from_c  = 16  # 10h
    blue_from_y = 47  # 2Fh
    blue_from_c = -49 # CFh
  }
}

# Type 1/3, NTSC.
profile "icx404ak" {
  extends = profile.ntsc

  matrix {
    red_from_y  = 47  # 2Fh
    red_from_c  = 20  # 14h
    blue_from_y = 40  # 28h
    blue_from_c = -36 # DCh
  }
  color { red_hue = -2 } # FEh
}

# Type 1/3, PAL.
profile "icx405ak" {
  extends = profile.pal

  matrix {
    red_from_y  = 47  # 2Fh
    red_from_c  = 20  # 14h
    blue_from_y = 40  # 28h
    blue_from_c = -36 # DCh
  }
}
