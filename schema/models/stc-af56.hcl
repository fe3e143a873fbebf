# Sentech STC-AF56, after its Protocol Specification, section IV.
model "stc-af56" {
  title     = "Sentech STC-AF56"
  driver    = "sentech-49"
  baud      = [9600]
  store     = "separate"
  endurance = 1000000
  banks     = ["picture", "bright", "pseudo"]
  selector  = "preset.active"

  locals {
    picture_width = 530
    colors = [
      "black", "white", "red", "green", "blue", "cyan", "magenta", "yellow",
      "user_0", "user_1", "user_2", "user_3", "user_4", "user_5", "user_6", "user_7",
    ]
  }

  zone "cpu" {
    last        = "FF"
    live        = "10"
    stored      = "53"
    fingerprint = "A0-FF"

    setting "external.zoom" {
      about = "The voltage on pin CN406-7 drives the zoom."
      bits  = "00.7"
    }
    setting "external.focus" {
      about   = "The voltage on pin CN406-9 drives the manual focus."
      bits    = "00.6"
      default = false
    }
    setting "external.focus_mode" {
      about   = "Pin CN406-8 chooses between auto focus (high) and manual focus (low)."
      bits    = "00.5"
      default = false
    }
    setting "external.preset" {
      about   = "Pins CN406-2 to CN406-4 choose among eight picture modes."
      bits    = "00.4"
      default = false
    }
    setting "external.interlace" {
      about   = "Pin CN406-5 chooses between progressive (high) and interlaced (low) video."
      bits    = "00.3"
      default = false
    }
    setting "buttons.enabled" {
      about   = "The buttons on the side of the camera work."
      bits    = "00.0"
      default = true
    }
    setting "lens.focus_mode" {
      about   = "Whether the camera focuses by itself."
      bits    = "01.7"
      values  = ["manual", "auto"]
      default = "manual"
      when    = { "external.focus_mode" = false }
    }
    action "lens.one_push_focus" {
      about = "Focuses once."
      kind  = "trigger"
      bits  = "01.6"
      time  = "30s"
      when = [
        { "external.focus" = false, "lens.focus_mode" = "manual" },
        { "external.focus" = false, "external.focus_mode" = true }, # the pin may say manual
      ]
    }
    setting "lens.iris_mode" {
      about   = "Whether the iris follows the brightness target."
      bits    = "01.5"
      values  = ["manual", "auto"]
      default = "auto"
    }
    action "lens.one_push_iris" {
      about = "Adjusts the iris once."
      kind  = "trigger"
      bits  = "01.4"
      time  = "30s"
      when  = { "lens.iris_mode" = "manual" }
    }
    setting "lens.motion_detection" {
      about   = "Motion detection."
      bits    = "02.1"
      default = true
    }
    setting "video.progressive" {
      about   = "Progressive video output in place of NTSC 2:1 interlace."
      bits    = "02.0"
      default = false
      when    = { "external.interlace" = false }
    }
    setting "buttons.function" {
      about   = "What the TELE/+ and WIDE/- buttons change outside the menu."
      bits    = "03"
      values  = ["zoom", "preset", "contrast"]
      default = "zoom"
    }
    setting "preset.active" {
      about   = "Picture mode, which also picks the bank. 2 to 31 are the pseudo colors 0 to 29, all on the bank pseudo."
      bits    = "04.4-0"
      values  = ["picture", "bright"]
      range   = [0, 31]
      default = "picture"
      when    = { "external.preset" = false }

      also_values = {
        pseudo_0 = 2, pseudo_1 = 3, pseudo_2 = 4, pseudo_3 = 5, pseudo_4 = 6, pseudo_5 = 7,
        pseudo_6 = 8, pseudo_7 = 9, pseudo_8 = 10, pseudo_9 = 11, pseudo_10 = 12, pseudo_11 = 13,
        pseudo_12 = 14, pseudo_13 = 15, pseudo_14 = 16, pseudo_15 = 17, pseudo_16 = 18, pseudo_17 = 19,
        pseudo_18 = 20, pseudo_19 = 21, pseudo_20 = 22, pseudo_21 = 23, pseudo_22 = 24, pseudo_23 = 25,
        pseudo_24 = 26, pseudo_25 = 27, pseudo_26 = 28, pseudo_27 = 29, pseudo_28 = 30, pseudo_29 = 31,
      }
    }
    setting "buttons.preset_max" {
      about   = "Highest picture mode that the buttons reach."
      bits    = "05.4-0"
      default = 25
    }
    setting "image.contrast" {
      about   = "Output gain; 128 is unity."
      bits    = "06"
      unit    = "1/128"
      default = 128
    }
    setting "buttons.contrast_max" {
      about   = "Highest contrast that the buttons reach."
      bits    = "07"
      unit    = "1/128"
      default = 128
    }
    setting "lens.zoom" {
      about      = "Zoom position."
      bits       = "08 09.2-0"
      range      = [25, 1197]
      ends       = ["wide", "tele"]
      default    = 25
      moves_when = { "external.zoom" = true }
    }
    setting "lens.focus" {
      about      = "Focus position."
      bits       = "0A 0B.1-0"
      range      = [78, 1014]
      ends       = ["infinity", "about 0.5 m"]
      default    = 78
      moves_when = [{ "lens.focus_mode" = "auto" }, { "external.focus" = true }, { "external.focus_mode" = true }]
    }
    setting "lens.iris" {
      about      = "Iris opening."
      bits       = "0C 0D.1-0"
      range      = [0, 1000]
      ends       = ["closed", "open"]
      unit       = "0.1%"
      also_scale = { "0%" = 0, "100%" = 1000 }
      default    = 500
      moves_when = { "lens.iris_mode" = "auto" }
    }

    # The voltages on the control pins.
    setting "external.zoom_wide_voltage" {
      about   = "Voltage at and below which the zoom is at its wide end."
      bits    = "10 11.1-0"
      scale   = { "0V" = 0, "5V" = 1023 }
      default = "0.156V"
      at_most = ["external.zoom_tele_voltage"]
    }
    setting "external.zoom_tele_voltage" {
      about   = "Voltage at and above which the zoom is at its tele end."
      bits    = "12 13.1-0"
      scale   = { "0V" = 0, "5V" = 1023 }
      default = "4.203V"
    }
    setting "external.focus_far_voltage" {
      about   = "Voltage at and below which the focus is at infinity."
      bits    = "14 15.1-0"
      scale   = { "0V" = 0, "5V" = 1023 }
      default = "0.156V"
      at_most = ["external.focus_near_voltage"]
    }
    setting "external.focus_near_voltage" {
      about   = "Voltage at and above which the focus is nearest."
      bits    = "16 17.1-0"
      scale   = { "0V" = 0, "5V" = 1023 }
      default = "4.374V"
    }
    setting "external.zoom_deadband" {
      about      = "Change of the zoom voltage that is ignored."
      bits       = "18"
      also_scale = { "0V" = 0, "1.3V" = 255 }
      default    = 8
    }
    setting "external.focus_deadband" {
      about      = "Change of the focus voltage that is ignored."
      bits       = "19"
      also_scale = { "0V" = 0, "1.3V" = 255 }
      default    = 8
    }
    action "external.zoom_voltage" {
      about   = "Reads the voltage on the zoom control pin."
      kind    = "command"
      command = "A0 06"

      readings = ["zoom_voltage"]
      unit     = "V"
    }
    action "external.focus_voltage" {
      about   = "Reads the voltage on the focus control pin."
      kind    = "command"
      command = "A0 07"

      readings = ["focus_voltage"]
      unit     = "V"
    }
    setting "lens.zoom_wide_limit" {
      about   = "Widest zoom that the pin and the buttons reach."
      bits    = "1A 1B.2-0"
      like    = "lens.zoom"
      default = 25
      at_most = ["lens.zoom_tele_limit"]
    }
    setting "lens.zoom_tele_limit" {
      about   = "Longest zoom that the pin and the buttons reach."
      bits    = "1C 1D.2-0"
      like    = "lens.zoom"
      default = 1197
    }

    # Auto iris.
    setting "metering.center_weight" {
      about = "Weight of the picture's center in metering."
      bits  = "1E.4-0"
      range = [0, 16]
      ends  = ["none", "center only"]
      when  = { "lens.iris_mode" = "auto" }
    }
    setting "metering.peak_weight" {
      about = "Weight of the brightest part in metering."
      bits  = "1F.4-0"
      range = [0, 16]
      ends  = ["none", "peak only"]
      when  = { "lens.iris_mode" = "auto" }
    }
    setting "auto_iris.min" {
      about   = "Smallest opening."
      bits    = "20 21.1-0"
      like    = "lens.iris"
      unit    = "0.1%"
      default = 0
      at_most = ["auto_iris.max"]
      when    = { "lens.iris_mode" = "auto" }
    }
    setting "auto_iris.max" {
      about   = "Largest opening."
      bits    = "22 23.1-0"
      like    = "lens.iris"
      unit    = "0.1%"
      default = 1000
      when    = { "lens.iris_mode" = "auto" }
    }
    setting "auto_iris.tolerance" {
      about   = "Brightness error within which the iris stops."
      bits    = "24"
      default = 5
    }
    setting "auto_iris.threshold" {
      about   = "Brightness error beyond which the iris starts to move."
      bits    = "25"
      default = 5
    }
    setting "auto_iris.step_multiplier" {
      about   = "A step is the brightness error times this, over the divisor plus 1."
      bits    = "26"
      default = 3
    }
    setting "auto_iris.step_divisor" {
      about   = "A step is the brightness error times the multiplier, over this plus 1."
      bits    = "27"
      default = 1
    }
    setting "auto_iris.step_max" {
      about   = "Largest step; a small one is smooth but slow."
      bits    = "28 29.5-0"
      range   = [1, 16383]
      default = 100
    }
    setting "auto_iris.max_adjustments" {
      about   = "How many iris steps may pass before auto focus starts."
      bits    = "2A"
      default = 50
    }

    # Shadow mask and line markers.
    setting "mask.density" {
      about   = "Darkness of the shadow mask."
      bits    = "31"
      ends    = ["no mask", "black"]
      default = 0
    }
    setting "mask.top" {
      about   = "Upper edge of the shadow mask."
      bits    = "32 33.1-0"
      range   = [0, 270]
      default = 0
    }
    setting "mask.bottom" {
      about   = "Lower edge of the shadow mask."
      bits    = "34 35.1-0"
      range   = [0, 270]
      default = 0
    }
    setting "horizontal_marker.color" {
      about  = "Color of the horizontal line."
      bits   = "37.3-0"
      values = local.colors
    }
    setting "horizontal_marker.position" {
      about   = "Position of the horizontal line."
      bits    = "38 39.0"
      range   = [0, 270]
      default = 0
    }
    setting "horizontal_marker.size" {
      about   = "Thickness of the horizontal line; 0 hides it."
      bits    = "3A 3B.0"
      range   = [0, 270]
      default = 0
    }
    setting "mask.left" {
      about   = "Left edge of the shadow mask."
      bits    = "42 43.1-0"
      range   = [0, local.picture_width]
      default = 0
    }
    setting "mask.right" {
      about   = "Right edge of the shadow mask."
      bits    = "44 45.1-0"
      like    = "mask.left"
      default = 0
    }
    setting "vertical_marker.color" {
      about   = "Color of the vertical line."
      bits    = "47.3-0"
      values  = local.colors
      default = "black"
    }
    setting "vertical_marker.position" {
      about   = "Position of the vertical line."
      bits    = "48 49.1-0"
      like    = "mask.left"
      default = local.picture_width
    }
    setting "vertical_marker.size" {
      about   = "Thickness of the vertical line; 0 hides it."
      bits    = "4A 4B.1-0"
      like    = "mask.left"
      default = 0
    }

    # User colors and pseudo colors.
    setting "user_color[].red" {
      about   = "Red part of this user color."
      bits    = "60"
      keys    = "0-7"
      stride  = 3
      default = [255, 255, 128, 0, 128, 0, 128, 255]
    }
    setting "user_color[].green" {
      about   = "Green part of this user color."
      bits    = "61"
      keys    = "0-7"
      stride  = 3
      default = [128, 0, 255, 255, 0, 128, 128, 207]
    }
    setting "user_color[].blue" {
      about   = "Blue part of this user color."
      bits    = "62"
      keys    = "0-7"
      stride  = 3
      default = [0, 128, 0, 128, 255, 255, 128, 0]
    }
    setting "binary.threshold" {
      about   = "Level that divides foreground from background in pseudo color."
      bits    = "80"
      default = 48
    }
    setting "binary.slope" {
      about   = "Steepness of that division, (value + 8) / 8; 0 keeps all grays."
      bits    = "81"
      default = 16
    }
    setting "pseudo_color[].foreground" {
      about  = "Foreground of this pseudo color mode."
      bits   = "82.7-4"
      keys   = "0-29"
      stride = 1
      values = local.colors
      default = [
        "white", "green", "user_0", "cyan", "yellow", "magenta", "red", "white", "white", "white",
        "white", "yellow", "black", "black", "black", "black", "black", "black", "black", "green",
        "red", "magenta", "blue", "blue", "user_0", "user_1", "user_2", "user_3", "user_4", "user_5",
      ]
    }
    setting "pseudo_color[].background" {
      about  = "Background of this pseudo color mode."
      bits   = "82.3-0"
      keys   = "0-29"
      stride = 1
      values = local.colors
      default = [
        "black", "black", "black", "black", "black", "black", "black", "green", "red", "magenta",
        "blue", "blue", "white", "green", "user_0", "cyan", "yellow", "magenta", "red", "white",
        "white", "white", "white", "yellow", "black", "black", "black", "black", "black", "black",
      ]
    }

    prohibited = {
      "01.0"   = "enable of the extended pin focus range"
      "01.2-1" = "STC-100AF compatibility flag, whose position is uncertain"
      "0E"     = "model code"
      "0F"     = "baud rate, short reply and checksum switch"
      "2C-2F"  = "extension of the pin focus range"
      "A0-FF"  = "per-unit factory data"
    }
  }

  zone "dsp" {
    last         = "FF"
    live         = "80"
    stored       = "50-52"
    banked       = true
    undocumented = "02.5-2 04.6 05 09 0B-15 17 18 8B.6"

    setting "video.non_interlaced" {
      about   = "The DSP scans without interlace."
      bits    = "02.6"
      default = false
    }
    setting "gain.mode" {
      about   = "Automatic gain control (AGC) or a fixed gain."
      bits    = "02.1"
      values  = ["auto", "fixed"]
      default = "fixed"
    }
    setting "image.mirror" {
      about   = "Flips the picture left to right."
      bits    = "04.7"
      default = true
    }
    setting "exposure.time" {
      about   = "Shutter time."
      bits    = "04.5-2"
      values  = ["1/60s", "1/100s", "1/250s", "1/500s", "1/1000s", "1/2000s", "1/5000s", "1/10000s", "1/20000s", "1/50000s", "1/100000s"]
      default = "1/100s"
    }
    setting "white_balance.mode" {
      about   = "Automatic (AWB), or one of three manual pairs of gains."
      bits    = "04.1-0"
      values  = ["auto", "manual_1", "manual_2", "manual_3"]
      default = "manual_2"
    }
    setting "exposure.target" {
      about   = "Brightness that the auto iris and AGC aim at (ALC)."
      bits    = "06"
      ends    = ["dark", "bright"]
      default = 105
    }
    setting "gain.max" {
      about   = "Highest gain of the AGC."
      bits    = "1B"
      scale   = { "6.02dB" = 0, "30.01dB" = 255 }
      default = "30.01dB"
      when    = { "gain.mode" = "auto" }
    }
    setting "gain.min" {
      about   = "Lowest gain of the AGC."
      bits    = "1C"
      like    = "gain.max"
      default = "6.02dB"
      at_most = ["gain.max"]
      when    = { "gain.mode" = "auto" }
    }
    setting "gain.fixed" {
      about   = "Gain without AGC."
      bits    = "1D 1E.3"
      scale   = { "6.02dB" = 0, "30.05dB" = 511 }
      default = "6.02dB"
      when    = { "gain.mode" = "fixed" }
    }
    setting "gamma.color" {
      about   = "Gamma curve of the color signal; 7 is linear."
      bits    = "24.5-3"
      default = 3
    }

    # White balance.
    setting "white_balance.red_max" {
      about   = "Highest red gain of the AWB."
      bits    = "26"
      default = 33
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance.red_min" {
      about   = "Lowest red gain of the AWB."
      bits    = "27"
      default = 24
      at_most = ["white_balance.red_max"]
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance.blue_max" {
      about   = "Highest blue gain of the AWB."
      bits    = "28"
      default = 38
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance.blue_min" {
      about   = "Lowest blue gain of the AWB."
      bits    = "29"
      default = 28
      at_most = ["white_balance.blue_max"]
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance.target_q" {
      about   = "Offset of the AWB's aim from white on the Q axis."
      bits    = "41.3-0"
      range   = [-8, 7]
      default = 0
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance.target_i" {
      about   = "Offset of the AWB's aim from white on the I axis."
      bits    = "41.7-4"
      range   = [-8, 7]
      default = 0
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance[].red" {
      about   = "Red gain of manual white balance 1."
      bits    = "42"
      keys    = "1-1"
      stride  = 2
      default = 52
      when    = { "white_balance.mode" = "manual_1" }
    }
    setting "white_balance[].blue" {
      about   = "Blue gain of manual white balance 1."
      bits    = "43"
      keys    = "1-1"
      stride  = 2
      default = 73
      when    = { "white_balance.mode" = "manual_1" }
    }
    setting "white_balance[].red" {
      about   = "Red gain of manual white balance 2."
      bits    = "44"
      keys    = "2-2"
      stride  = 2
      default = 60
      when    = { "white_balance.mode" = "manual_2" }
    }
    setting "white_balance[].blue" {
      about   = "Blue gain of manual white balance 2."
      bits    = "45"
      keys    = "2-2"
      stride  = 2
      default = 62
      when    = { "white_balance.mode" = "manual_2" }
    }
    setting "white_balance[].red" {
      about   = "Red gain of manual white balance 3."
      bits    = "46"
      keys    = "3-3"
      stride  = 2
      default = 64
      when    = { "white_balance.mode" = "manual_3" }
    }
    setting "white_balance[].blue" {
      about   = "Blue gain of manual white balance 3."
      bits    = "47"
      keys    = "3-3"
      stride  = 2
      default = 57
      when    = { "white_balance.mode" = "manual_3" }
    }

    # Chroma suppression.
    setting "chroma_suppress.enabled" {
      about   = "Takes color out of noisy parts of the picture."
      bits    = "70.6"
      on      = 0
      default = true
    }
    setting "chroma_suppress.low_light_slope" {
      about   = "Slope of the suppression in low light."
      bits    = "70.5-0"
      default = 0
    }
    setting "chroma_suppress.gain_start" {
      about   = "AGC gain at which the suppression starts."
      bits    = "71"
      default = 80
    }
    setting "chroma_suppress.gain_slope" {
      about   = "Slope of the suppression with AGC gain."
      bits    = "72.5-0"
      default = 3
    }
    setting "chroma_suppress.bright_start" {
      about   = "Luminance above which the suppression starts."
      bits    = "73"
      default = 215
    }
    setting "chroma_suppress.dark_start" {
      about   = "Luminance below which the suppression starts."
      bits    = "74"
      default = 32
    }
    setting "chroma_suppress.bright_slope" {
      about   = "Slope of the suppression in bright parts."
      bits    = "75.7-4"
      default = 1
    }
    setting "chroma_suppress.dark_slope" {
      about   = "Slope of the suppression in dark parts."
      bits    = "75.3-0"
      default = 2
    }
    setting "chroma_suppress.horizontal_edge_start" {
      about   = "Horizontal edge level at which the suppression starts."
      bits    = "77"
      default = 135
    }
    setting "chroma_suppress.vertical_edge_start" {
      about   = "Vertical edge level at which the suppression starts."
      bits    = "78"
      default = 98
    }
    setting "chroma_suppress.horizontal_edge_slope" {
      about   = "Slope of the suppression at horizontal edges."
      bits    = "79.7-4"
      default = 1
    }
    setting "chroma_suppress.vertical_edge_slope" {
      about   = "Slope of the suppression at vertical edges."
      bits    = "79.3-0"
      default = 1
    }
    setting "color.red_clip" {
      about   = "Base clip of R-Y."
      bits    = "7A.7-4"
      ends    = ["dark red", "light red"]
      default = 0
    }
    setting "color.blue_clip" {
      about   = "Base clip of B-Y."
      bits    = "7A.3-0"
      ends    = ["dark blue", "light blue"]
      default = 0
    }
    setting "gamma.luminance" {
      about   = "Gamma curve of the Y signal; 7 is linear."
      bits    = "7B.6-4"
      default = 5
    }

    # Edge enhancement, which the manual calls aperture.
    setting "sharpness.vertical" {
      about   = "Vertical edge enhancement (aperture)."
      bits    = "7B.1"
      on      = 0
      default = true
    }
    setting "sharpness.horizontal" {
      about   = "Horizontal edge enhancement (aperture)."
      bits    = "7B.0"
      on      = 0
      default = true
    }
    setting "sharpness.horizontal_gain" {
      about   = "Strength of the horizontal aperture."
      bits    = "7C.4-0"
      ends    = ["soft", "sharp"]
      default = 18
      when    = { "sharpness.horizontal" = true }
    }
    setting "sharpness.horizontal_coring" {
      about   = "Smallest horizontal edge that is enhanced."
      bits    = "7D.5-0"
      ends    = ["sharp", "soft"]
      default = 10
      when    = { "sharpness.horizontal" = true }
    }
    setting "sharpness.vertical_gain" {
      about   = "Strength of the vertical aperture."
      bits    = "7E.4-0"
      ends    = ["soft", "sharp"]
      default = 18
      when    = { "sharpness.vertical" = true }
    }
    setting "sharpness.vertical_coring" {
      about   = "Smallest vertical edge that is enhanced."
      bits    = "7F.5-0"
      ends    = ["sharp", "soft"]
      default = 10
      when    = { "sharpness.vertical" = true }
    }
    setting "sharpness.gain_suppress_start" {
      about   = "AGC gain at which the aperture starts to fade."
      bits    = "80"
      default = 128
    }
    setting "sharpness.gain_suppress_slope" {
      about   = "Slope of that fading with AGC gain."
      bits    = "81.5-0"
      default = 6
    }
    setting "sharpness.low_light_slope" {
      about   = "Slope of the suppression in low light at full AGC gain."
      bits    = "82.5-0"
      default = 0
    }
    setting "sharpness.bright_suppress_start" {
      about   = "Luminance at which the aperture of bright parts is suppressed."
      bits    = "83"
      default = 180
    }
    setting "sharpness.limit" {
      about   = "Largest aperture signal."
      bits    = "9F"
      default = 128
    }

    prohibited = {
      "00"               = "stop of EEPROM reading"
      "01"               = "CDS, CCD, input data timing and ALC/AGC filter"
      "02.0"             = "automatic or fixed carrier balance"
      "02.7"             = "ALC switch pin count"
      "03"               = "signals on the DCK, VD and HD pins"
      "07 08"            = "ALC/AGC fine tuning and tolerance areas"
      "0A"               = "ALC/AGC luminance clip level"
      "13.7 15.7-6"      = "blank"
      "16"               = "ALC/AGC averaging time and ALC speed"
      "19"               = "ALC/AGC skip time and peak accumulation"
      "1A"               = "AGC speed"
      "1E.2-0"           = "CDS gain"
      "1E.5-4"           = "CDS monitor pin signal"
      "1E.7-6 24.7-6"    = "blank"
      "1F"               = "CDS optical black clamp"
      "20 21"            = "color separation"
      "22 23"            = "carrier balance"
      "24.2-0"           = "making of the RB and YL signals"
      "25"               = "color separation attributes, UV order, line crawl and AWB phase"
      "2A"               = "AWB filter, area and speed switches"
      "2B-2D"            = "AWB fast multipliers and control frequency"
      "2E-32"            = "AWB luminance limiters"
      "33 34"            = "AWB center area"
      "35-3D"            = "AWB areas"
      "3E-40"            = "AWB thresholds and tolerances"
      "48-53"            = "AWB reference gains, REF_GA"
      "54-5B"            = "AWB gain coefficients, K_GA"
      "5C-67"            = "AWB reference matrix, REF_MAT"
      "68-6F"            = "AWB matrix coefficients, K_MAT"
      "70.7 72.7-6"      = "blank"
      "76"               = "chroma suppression timing"
      "7B.2"             = "ALC/AGC luminance line count"
      "7B.3"             = "ALC/AGC luminance filter"
      "7B.7"             = "YL line crawl"
      "7C.6-5"           = "horizontal aperture timing"
      "7C.7"             = "line crawl edge emphasis"
      "7D.6"             = "horizontal aperture coring switch"
      "7F.6"             = "vertical aperture coring switch"
      "7D.7 7E.7-5 7F.7" = "blank"
      "81.7-6 82.7-6"    = "blank"
      "84"               = "edge timing and gain selection"
      "85-87"            = "line crawl checks"
      "88"               = "setup and CBLK levels"
      "89 8A"            = "burst levels"
      "8B.4-0"           = "analog output gain"
      "8B.5"             = "analog sync switch"
      "8B.7"             = "blank"
      "8C"               = "sync level"
      "8D"               = "power-on mute"
      "8E 8F"            = "FS, ADCK, RS, FCDS and FH2 phases"
      "90"               = "standby"
      "91"               = "reset signals, KEI pulse, DCK polarity and knee"
      "92"               = "AGC gain of the KEI pulse"
      "93 94"            = "color and luminance signal timing"
      "95"               = "signal swaps, converter standby and test"
      "96-9E"            = "white and black point recognition and correction"
      "A0-B7"            = "white blemish points"
      "B8-BF EA-EF FF"   = "blank"
      "C0-E9 F0-FE"      = "test registers"
    }
  }

  # On-screen text. These cells are not the camera's: the driver turns the whole
  # zone into display commands.
  zone "display" {
    last       = "183"
    width      = 16
    write_only = true
    live_only  = true

    sequence "000-183" {}

    setting "display[].text" {
      about     = "Text of this row."
      bits      = "00-1B.8-0"
      keys      = "0-11"
      stride    = 32
      charset   = { "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ" = 0, "abcdefghijklmnopqrstuvwxyz" = 266, " " = 254 }
      starts_at = "display[].column"
      default   = ""
    }
    setting "display[].column" {
      about   = "Column at which the text starts."
      bits    = "1C.4-0"
      keys    = "0-11"
      stride  = 32
      range   = [0, 27]
      default = 0
    }
    setting "display[].width" {
      about   = "Magnification of the row's characters in width."
      bits    = "1D.1-0"
      keys    = "0-11"
      stride  = 32
      range   = [1, 4]
      zero    = -1
      unit    = "times"
      default = 1
    }
    setting "display[].height" {
      about   = "Magnification of the row's characters in height."
      bits    = "1D.3-2"
      keys    = "0-11"
      stride  = 32
      range   = [1, 4]
      zero    = -1
      unit    = "times"
      default = 1
    }
    setting "display[].blink" {
      about   = "Whether this row blinks."
      bits    = "1E.0"
      keys    = "0-11"
      stride  = 32
      default = false
    }
    setting "display.visible" {
      about   = "Whether on-screen text is shown."
      bits    = "180.2"
      default = true
    }
    setting "display.blink_rate" {
      about   = "How fast blinking rows blink."
      bits    = "180.1-0"
      values  = ["off", "2Hz", "1Hz", "0.5Hz"]
      default = "1Hz"
    }
  }
}
