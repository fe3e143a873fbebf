# Sentech STC-HD133DV and STC-HD133DV-B, after their Protocol Specification, sections IV to VII.
model "stc-hd133dv" {
  title     = "Sentech STC-HD133DV"
  driver    = "sentech-4a"
  baud      = [38400, 19200, 9600]
  store     = "separate"
  endurance = 1000000
  banks     = "0-27"
  selector  = "preset.active"

  locals {
    colors = ["black", "blue", "green", "cyan", "red", "magenta", "yellow", "white"]

    # "overlays" are the line markers and the shadow mask together. A function
    # that ends in _store also writes EEPROM each time it is used.
    functions = {
      disabled                        = 0   # 00
      menu                            = 1   # 01
      preset_up                       = 4   # 04
      preset_down                     = 5   # 05
      contrast_up                     = 8   # 08
      contrast_down                   = 9   # 09
      mask_density_up                 = 16  # 10
      mask_density_down               = 17  # 11
      mask_top_up                     = 18  # 12
      mask_top_down                   = 19  # 13
      mask_bottom_up                  = 20  # 14
      mask_bottom_down                = 21  # 15
      mask_top_bottom_up              = 22  # 16
      mask_top_bottom_down            = 23  # 17
      mask_left_up                    = 24  # 18
      mask_left_down                  = 25  # 19
      mask_right_up                   = 26  # 1A
      mask_right_down                 = 27  # 1B
      mask_left_right_up              = 28  # 1C
      mask_left_right_down            = 29  # 1D
      horizontal_marker_color_up      = 32  # 20
      horizontal_marker_color_down    = 33  # 21
      horizontal_marker_size_up       = 34  # 22
      horizontal_marker_size_down     = 35  # 23
      horizontal_marker_position_up   = 36  # 24
      horizontal_marker_position_down = 37  # 25
      vertical_marker_color_up        = 38  # 26
      vertical_marker_color_down      = 39  # 27
      vertical_marker_size_up         = 40  # 28
      vertical_marker_size_down       = 41  # 29
      vertical_marker_position_up     = 42  # 2A
      vertical_marker_position_down   = 43  # 2B
      mirror_off                      = 64  # 40
      mirror_on                       = 65  # 41
      mirror_toggle                   = 66  # 42
      white_balance_manual            = 72  # 48
      white_balance_auto              = 73  # 49
      white_balance_one_push          = 74  # 4A
      white_balance_toggle            = 75  # 4B
      alc_off                         = 76  # 4C
      alc_on                          = 77  # 4D
      alc_toggle                      = 78  # 4E
      exposure_fixed                  = 80  # 50
      exposure_auto                   = 81  # 51
      exposure_toggle                 = 82  # 52
      gain_fixed                      = 84  # 54
      gain_auto                       = 85  # 55
      gain_toggle                     = 86  # 56
      overlays_off                    = 96  # 60
      overlays_on                     = 97  # 61
      overlays_toggle                 = 98  # 62
      markers_off                     = 100 # 64
      markers_on                      = 101 # 65
      markers_toggle                  = 102 # 66
      mask_off                        = 104 # 68
      mask_on                         = 105 # 69
      mask_toggle                     = 106 # 6A
      mirror_off_store                = 128 # 80
      mirror_on_store                 = 129 # 81
      mirror_toggle_store             = 130 # 82
      white_balance_manual_store      = 136 # 88
      white_balance_auto_store        = 137 # 89
      white_balance_one_push_store    = 138 # 8A
      white_balance_toggle_store      = 139 # 8B
      overlays_off_store              = 144 # 90
      overlays_on_store               = 145 # 91
      overlays_toggle_store           = 146 # 92
      markers_off_store               = 148 # 94
      markers_on_store                = 149 # 95
      markers_toggle_store            = 150 # 96
      mask_off_store                  = 152 # 98
      mask_on_store                   = 153 # 99
      mask_toggle_store               = 154 # 9A
    }
    press_functions = {
      mirror_while_held             = 192 # C0
      white_balance_auto_while_held = 193 # C1
      overlays_while_held           = 194 # C2
      markers_while_held            = 195 # C3
      mask_while_held               = 196 # C4
    }

    exposure_60 = {
      "1/60s"     = 0
      "1/120s"    = 64
      "1/240s"    = 128
      "1/480s"    = 192
      "1/960s"    = 256
      "1/1920s"   = 320
      "1/3840s"   = 384
      "1/7680s"   = 448
      "1/15360s"  = 512
      "1/30720s"  = 576
      "1/61440s"  = 640
      "1/100000s" = 690
    }
    exposure_50 = {
      "1/50s"    = 0
      "1/100s"   = 64
      "1/200s"   = 128
      "1/400s"   = 192
      "1/800s"   = 256
      "1/1600s"  = 320
      "1/3200s"  = 384
      "1/6400s"  = 448
      "1/12800s" = 512
      "1/25600s" = 576
      "1/51200s" = 640
      "12us"     = 690
    }
  }

  zone "ucom" {
    last         = "7FF"
    live         = "11"
    stored       = "12"
    fingerprint  = "200-2FF"
    undocumented = "010-02F 1E0-1FF 400-7FF"

    setting "buttons.enabled" {
      about   = "The button on the side of the camera works."
      bits    = "000.0"
      default = true
    }
    setting "preset.active" {
      about   = "The DSP preset in use, which is the bank."
      bits    = "004.4-0"
      range   = [0, 27]
      default = 0
    }
    setting "menu.color" {
      about   = "Color of the on-screen menu."
      bits    = "005.2-0"
      values  = local.colors
      default = "white"
    }
    setting "link.baud" {
      about   = "Rate of the serial line."
      bits    = "00F.1-0"
      access  = "link"
      baud    = true
      values  = [9600, 19200, 38400, "9600_alternate"]
      unit    = "bit/s"
      default = 38400
    }
    setting "link.short_reply" {
      about   = "A write is answered without its data."
      bits    = "00F.6"
      access  = "link"
      default = false
    }
    setting "link.checksum" {
      about   = "The camera rejects frames with a wrong checksum. Off, it takes damaged writes."
      bits    = "00F.7"
      access  = "link"
      default = true
    }

    # Buttons.
    setting "button[].press" {
      about  = "What a press of this button does."
      bits   = "030"
      keys   = ["sw11", "sw12", "sw13", "sw21", "sw22", "sw23", "sw31", "sw32", "sw33", "wb", "a", "b", "c", "d", "e", "f"]
      stride = 1
      values = merge(local.functions, local.press_functions)
      default = [
        "disabled", "disabled", "disabled", "disabled", "disabled", "disabled", "disabled", "disabled", "disabled",
        "white_balance_one_push_store", "menu", "disabled", "disabled", "disabled", "disabled", "disabled",
      ]
    }
    setting "button[].hold" {
      about  = "What holding this button does."
      bits   = "040"
      keys   = ["sw11", "sw12", "sw13", "sw21", "sw22", "sw23", "sw31", "sw32", "sw33", "wb", "a", "b", "c", "d", "e", "f"]
      stride = 1
      values = local.functions
      default = [
        "disabled", "disabled", "disabled", "disabled", "disabled", "disabled", "disabled", "disabled", "disabled",
        "white_balance_auto_store", "disabled", "disabled", "disabled", "disabled", "disabled", "disabled",
      ]
    }
    setting "button[].reversed" {
      about      = "This button's polarity is reversed."
      bits       = "050.0"
      keys       = ["sw11", "sw12", "sw13", "sw21", "sw22", "sw23", "sw31", "sw32", "sw33", "wb"]
      bit_stride = 1
      default    = false
    }
    setting "buttons.mask_density_min" {
      about   = "Lowest shadow mask density that the buttons reach."
      bits    = "054"
      default = 0
      at_most = ["buttons.mask_density_max"]
    }
    setting "buttons.mask_density_max" {
      about   = "Highest shadow mask density that the buttons reach."
      bits    = "055"
      default = 255
    }
    setting "buttons.horizontal_marker_position_min" {
      about   = "Lowest position of the horizontal line that the buttons reach."
      bits    = "056 057.2-0"
      default = 0
      at_most = ["buttons.horizontal_marker_position_max"]
    }
    setting "buttons.horizontal_marker_position_max" {
      about   = "Highest position of the horizontal line that the buttons reach."
      bits    = "058 059.2-0"
      default = 1280
    }
    setting "buttons.horizontal_marker_size_min" {
      about   = "Lowest size of the horizontal line that the buttons reach."
      bits    = "05A 05B.2-0"
      default = 0
      at_most = ["buttons.horizontal_marker_size_max"]
    }
    setting "buttons.horizontal_marker_size_max" {
      about   = "Highest size of the horizontal line that the buttons reach."
      bits    = "05C 05D.2-0"
      default = 1280
    }
    setting "buttons.vertical_marker_position_min" {
      about   = "Lowest position of the vertical line that the buttons reach."
      bits    = "05E 05F.2-0"
      default = 0
      at_most = ["buttons.vertical_marker_position_max"]
    }
    setting "buttons.vertical_marker_position_max" {
      about   = "Highest position of the vertical line that the buttons reach."
      bits    = "060 061.2-0"
      default = 720
    }
    setting "buttons.vertical_marker_size_min" {
      about   = "Lowest size of the vertical line that the buttons reach."
      bits    = "062 063.2-0"
      default = 0
      at_most = ["buttons.vertical_marker_size_max"]
    }
    setting "buttons.vertical_marker_size_max" {
      about   = "Highest size of the vertical line that the buttons reach."
      bits    = "064 065.2-0"
      default = 720
    }
    setting "buttons.contrast_min" {
      about   = "Lowest contrast that the buttons reach."
      bits    = "066"
      default = 0
      at_most = ["buttons.contrast_max"]
    }
    setting "buttons.contrast_max" {
      about   = "Highest contrast that the buttons reach."
      bits    = "067"
      default = 128
    }
    setting "buttons.preset_min" {
      about   = "Lowest preset that the buttons reach."
      bits    = "068.4-0"
      default = 0
      at_most = ["buttons.preset_max"]
      range   = [0, 27]
    }
    setting "buttons.preset_max" {
      about   = "Highest preset that the buttons reach."
      bits    = "069.4-0"
      default = 27
      range   = [0, 27]
    }

    # Menu and video output.
    setting "menu.size" {
      about   = "Size of the on-screen characters (OSD)."
      bits    = "100.0"
      values  = ["large", "small"]
      default = "large"
    }
    setting "menu.x" {
      about   = "Horizontal position of the on-screen display (OSD)."
      bits    = "102"
      ends    = ["left", "right"]
      default = 0
    }
    setting "menu.y" {
      about   = "Vertical position of the on-screen display (OSD)."
      bits    = "104"
      ends    = ["top", "bottom"]
      default = 0
    }
    setting "video.frame_rate" {
      about   = "Frames per second."
      bits    = "112.1-0"
      values  = ["59.94Hz", "60Hz", "50Hz"]
      default = "59.94Hz"
      restart = true
    }
    setting "video.test_pattern" {
      about   = "A pattern in place of the picture."
      bits    = "1DE.1-0"
      values  = ["off", "gray_scale", "color_bars", "both"]
      default = "off"
    }

    # Measured on each sensor in the factory.
    setting "blemish[].x" {
      about  = "Column of this defective pixel."
      bits   = "200 201.2-0"
      access = "calibration"
      keys   = "0-63"
      stride = 4
      unit   = "pixels"
    }
    setting "blemish[].y" {
      about  = "Row of this defective pixel."
      bits   = "202 203.2-0"
      access = "calibration"
      keys   = "0-63"
      stride = 4
      unit   = "pixels"
    }
  }

  zone "dsp" {
    last   = "7FF"
    live   = "81"
    stored = "50-6B"
    banked = true

    # The pages for 020-07F (gain, white balance, markers) are missing from the manual.
    undocumented = "020-07F 400-7FF"

    setting "exposure.alc" {
      about   = "Automatic light control (ALC). Off, shutter and gain are both fixed."
      bits    = "000.4"
      default = true
    }
    setting "exposure.mode" {
      about   = "Automatic shutter (AEE) or a fixed time."
      bits    = "000.6"
      values  = ["fixed", "auto"]
      default = "auto"
      when    = { "exposure.alc" = true }
    }
    setting "gain.mode" {
      about   = "Automatic gain control (AGC) or a fixed gain."
      bits    = "000.7"
      values  = ["fixed", "auto"]
      default = "auto"
      when    = { "exposure.alc" = true }
    }
    setting "exposure.target" {
      about   = "Brightness that the ALC aims at."
      bits    = "002"
      default = 65
      when    = { "exposure.alc" = true }
    }
    setting "metering.edge_weight" {
      about   = "Weight of the picture's edge in the ALC."
      bits    = "004.3-0"
      default = 4
      when    = { "exposure.alc" = true }
    }
    setting "metering.center_weight" {
      about   = "Weight of the picture's center in the ALC."
      bits    = "004.7-4"
      default = 5
      when    = { "exposure.alc" = true }
    }
    setting "metering.peak_weight" {
      about   = "Weight of the brightest part in the ALC."
      bits    = "005.3-0"
      default = 1
      when    = { "exposure.alc" = true }
    }
    setting "metering.average_frames" {
      about   = "Frames over which the ALC averages the brightness."
      bits    = "008.3-0"
      values  = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768]
      unit    = "frames"
      default = 2
      when    = { "exposure.alc" = true }
    }
    setting "metering.start_frames" {
      about   = "Frames that the fast ALC averages after power-on or a change of preset."
      bits    = "00A.3-0"
      values  = ["none", 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384]
      unit    = "frames"
      default = "none"
      when    = { "exposure.alc" = true }
    }
    setting "exposure.time" {
      about   = "Time of the fixed shutter."
      bits    = "010 011.2-0"
      scale   = local.exposure_60
      log     = true
      default = "1/60s"
      when    = [{ "exposure.mode" = "fixed" }, { "exposure.alc" = false }]
      variant {
        when  = { "video.frame_rate" = "50Hz" }
        scale = local.exposure_50
      }
    }
    setting "exposure.min_time" {
      about   = "Shortest time of the automatic shutter (AEE)."
      bits    = "012 013.2-0"
      like    = "exposure.time"
      default = "1/100000s"
      at_most = ["exposure.max_time"]
      when    = { "exposure.alc" = true, "exposure.mode" = "auto" }
    }
    setting "exposure.middle_time" {
      about   = "Time at which the AEE pauses while the gain rises to its middle."
      bits    = "014 015.2-0"
      like    = "exposure.time"
      default = "1/60s"
      when    = { "exposure.alc" = true, "exposure.mode" = "auto" }
    }
    setting "exposure.max_time" {
      about   = "Longest time of the automatic shutter (AEE)."
      bits    = "016 017.2-0"
      like    = "exposure.time"
      default = "1/60s"
      when    = { "exposure.alc" = true, "exposure.mode" = "auto" }
    }
    setting "exposure.tolerance" {
      about   = "Brightness error within which the AEE stops."
      bits    = "018"
      default = 6
      when    = { "exposure.alc" = true, "exposure.mode" = "auto" }
    }
    setting "exposure.threshold" {
      about   = "Error beyond the tolerance at which the AEE starts."
      bits    = "019"
      default = 6
      when    = { "exposure.alc" = true, "exposure.mode" = "auto" }
    }
    setting "exposure.speed" {
      about   = "Largest step of the AEE."
      bits    = "01A"
      default = 24
      when    = { "exposure.alc" = true, "exposure.mode" = "auto" }
    }
    setting "image.mirror" {
      about   = "Flips the picture left to right."
      bits    = "080.0"
      default = true
    }
    setting "gain.digital" {
      about   = "Digital gain."
      bits    = "088"
      default = 128
    }

    # Gamma.
    setting "gamma.preset" {
      about   = "Exponent of the preset curve."
      bits    = "090.2-0"
      values  = ["1", "0.9", "0.8", "0.7", "0.6", "0.5", "0.45", "0.3"]
      default = 0.6
      when    = { "gamma.mode" = "preset" }
    }
    setting "gamma.mode" {
      about   = "A preset curve, or the ten points."
      bits    = "090.7"
      values  = ["preset", "manual"]
      default = "manual"
    }
    setting "gamma[].point" {
      about   = "Output at this point of the manual curve."
      bits    = "092 093.1-0"
      keys    = "0-9"
      stride  = 2
      range   = [-512, 511]
      default = [0, 39, 104, 153, 194, 222, 236, 244, 251, 256]
      when    = { "gamma.mode" = "manual" }
    }

    # Picture.
    setting "image.contrast" {
      about   = "Output gain; 128 is unity."
      bits    = "0C4"
      unit    = "1/128"
      default = 128
    }
    setting "image.pedestal" {
      about   = "Black level (RGB offset)."
      bits    = "0C6.6-0"
      default = 0
    }
    setting "color.red_gain" {
      about   = "Gain of R-Y."
      bits    = "0D6.6-0"
      default = 62
    }
    setting "color.blue_gain" {
      about   = "Gain of B-Y."
      bits    = "0D8.6-0"
      default = 64
    }
    setting "color.red_hue" {
      about   = "Hue of R-Y."
      bits    = "0DA"
      range   = [-128, 127]
      default = -20
    }
    setting "color.blue_hue" {
      about   = "Hue of B-Y."
      bits    = "0DC"
      range   = [-128, 127]
      default = -36
    }
    setting "chroma_suppress.bright_start" {
      about   = "Luminance above which color is suppressed."
      bits    = "0E0"
      default = 255
    }
    setting "chroma_suppress.bright_slope" {
      about   = "Slope of that suppression."
      bits    = "0E2"
      default = 0
    }
    setting "sharpness.front_horizontal_gain" {
      about   = "Horizontal strength of the front-end edge enhancement."
      bits    = "0E8.3-0"
      default = 2
    }
    setting "sharpness.front_vertical_gain" {
      about   = "Vertical strength of the front-end edge enhancement."
      bits    = "0E9.3-0"
      default = 2
    }
    setting "sharpness.front_coring" {
      about   = "Noise threshold of the front-end edge enhancement."
      bits    = "0EA.3-0"
      default = 0
    }
    setting "sharpness.back_horizontal_gain" {
      about   = "Horizontal strength of the back-end edge enhancement."
      bits    = "0EC.3-0"
      default = 4
    }
    setting "sharpness.back_vertical_gain" {
      about   = "Vertical strength of the back-end edge enhancement."
      bits    = "0ED.3-0"
      default = 6
    }
    setting "sharpness.back_coring" {
      about   = "Noise threshold of the back-end edge enhancement."
      bits    = "0EE.3-0"
      default = 3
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
    setting "display.background_color" {
      about   = "Color behind the characters."
      bits    = "181.3-1"
      values  = local.colors
      default = "black"
    }
    setting "display.outline_color" {
      about   = "Color of the characters' outline."
      bits    = "181.0"
      values  = ["black", "white"]
      default = "black"
    }
    setting "display.background" {
      about   = "How much of the characters' background is drawn."
      bits    = "182.1-0"
      values  = { none = 0, outlined = 1, solid = 3 }
      default = "none"
    }
    setting "display.outline" {
      about   = "Whether characters have an outline."
      bits    = "182.2"
      default = false
    }
    setting "display.reverse" {
      about   = "Reverses the characters' color."
      bits    = "183.0"
      default = false
    }
    setting "display.backdrop" {
      about   = "A plain screen in place of the picture (blue back)."
      bits    = "183.2-1"
      values  = { off = 0, blue = 1, white = 3 }
      default = "off"
    }
  }

  # Section VI, ALC Function.
  warning {
    rising = ["exposure.min_time", "exposure.middle_time", "exposure.max_time"]
    why    = "The automatic shutter pauses at its middle time on the way from the shortest to the longest, so put the middle time between those two."
  }
}
