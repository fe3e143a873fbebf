# Sony DXC-990 (NTSC), direct or behind a CMA-D3, after its RS-232C protocol, section 3-2-2.
#
# A cell is a command: its address is the command's leading hex digits and its
# value the rest. Where that does not hold, a sequence says what is sent.
model "dxc-990" {
  title             = "Sony DXC-990"
  driver            = "dxc"
  baud              = [9600, 19200, 4800, 2400, 1200]
  store             = "commit"
  endurance         = 100000
  endurance_assumed = true
  banks             = ["a", "b"]
  selector          = "preset.active"

  # The limits of the TV system.
  locals {
    x     = [8, 109]
    y     = [10, 174]
    lines = [0, 262]
  }

  # A CMA-D3 refuses the white balance area and window in other modes (the notes at 89** and EB3*).
  locals {
    tracking_white = { "white_balance.mode" = ["auto", "auto_wide"] }
  }

  zone "command" {
    last       = "EFFF"
    banked     = true
    write_only = true

    # The table of this command, which sets the D-sub output, is lost.
    undocumented = "EAC.3-0"

    setting "preset.active" {
      about  = "The user file in use, which is the bank. Changing it writes EEPROM."
      bits   = "EF0.3-0"
      values = ["a", "b"]
    }
    action "file.load_standard" {
      about    = "Replaces the settings by the STANDARD set."
      kind     = "command"
      command  = "EF12"
      stores   = true
      discards = true
    }
    action "file.load_microscope" {
      about    = "Replaces the settings by the MICROSCOPE set."
      kind     = "command"
      command  = "EF13"
      stores   = true
      discards = true
    }
    action "file.load_full_auto" {
      about    = "Replaces the settings by the FULL AUTO set."
      kind     = "command"
      command  = "EF14"
      stores   = true
      discards = true
    }
    action "file.load_strobe" {
      about    = "Replaces the settings by the STROBE set."
      kind     = "command"
      command  = "EF15"
      stores   = true
      discards = true
    }
    action "file.load_file" {
      about    = "Replaces the settings by the FILE set."
      kind     = "command"
      command  = "EF16"
      stores   = true
      discards = true
    }

    # Lens.
    setting "lens.iris_mode" {
      about  = "Automatic or manual iris."
      bits   = "530.0"
      values = ["auto", "manual"]
    }
    sequence "530" {
      choices = ["SW3A", "SW3M"]
    }
    setting "lens.iris" {
      about     = "Opening of the manual iris."
      bits      = "AE"
      ends      = ["closed", "open"]
      live_only = true
      when      = { "lens.iris_mode" = "manual" }
    }
    setting "lens.focus" {
      about     = "Focus position."
      bits      = "84"
      ends      = ["near", "far"]
      live_only = true
    }
    setting "lens.zoom" {
      about     = "Zoom position."
      bits      = "85"
      ends      = ["wide", "tele"]
      live_only = true
    }

    # Gain and shutter.
    setting "gain.mode" {
      about  = "A fixed gain or automatic gain control (AGC)."
      bits   = "E2.5"
      values = ["fixed", "auto"]
    }
    setting "gain.fixed" {
      about     = "Gain without AGC."
      bits      = "E2.4-0"
      scale     = { "0dB" = 0, "24dB" = 24 }
      values    = { hyper = 30 }
      only_when = { "gain.mode" = "fixed" }
    }
    setting "gain.max" {
      about     = "Highest gain of the AGC (AGC LIMIT)."
      bits      = "E2.4-0"
      values    = ["6dB", "12dB", "18dB", "24dB"]
      only_when = { "gain.mode" = "auto" }
    }
    setting "exposure.mode" {
      about  = "Kind of shutter: STEP is long and fixed, VARIABLE is frames and clear_scan, CCD-IRIS is auto."
      bits   = "E3.7-3"
      values = { off = 0, long = 4, fixed = 5, frames = 8, clear_scan = 9, auto = 12 }
    }
    setting "exposure.long_time" {
      about     = "Long exposure. Only the ends of the list have a published time."
      bits      = "E4 E3.2-0"
      values    = { "0.1s" = 1, "0.5s" = 4 }
      range     = [1, 4]
      unit      = "step number"
      only_when = { "exposure.mode" = "long" }
    }
    setting "exposure.time" {
      about     = "Fixed shutter. Only the ends of the list have a published time."
      bits      = "E4 E3.2-0"
      values    = { off = 0, flickerless = 1, "1/125s" = 2, "1/100000s" = 11 }
      range     = [0, 11]
      unit      = "step number"
      only_when = { "exposure.mode" = "fixed" }
    }
    setting "exposure.frames" {
      about     = "Length of the exposure; one frame more where video.storage is frame."
      bits      = "E4 E3.2-0"
      range     = [1, 14]
      unit      = "frames"
      only_when = { "exposure.mode" = "frames" }
    }
    setting "exposure.lines" {
      about     = "Clear scan shutter; 0 is off."
      bits      = "E4 E3.2-0"
      range     = local.lines
      unit      = "lines"
      only_when = { "exposure.mode" = "clear_scan" }
    }
    setting "exposure.min_time" {
      about     = "Shortest time of the CCD iris. Only the ends of the list have a published time."
      bits      = "E4 E3.2-0"
      values    = { "1/250s" = 0, "1/100000s" = 8 }
      range     = [0, 8]
      unit      = "step number"
      only_when = { "exposure.mode" = "auto" }
    }
    sequence "E3-E4" {
      send = ["E3**", "E4**"]
    }

    # Automatic exposure.
    setting "exposure.target" {
      about = "Brightness that automatic exposure aims at (AE LEVEL)."
      bits  = "A2"
      range = [-127, 127]
      zero  = 128
    }
    setting "metering.area" {
      about  = "Measured area (AE AREA); manual is the exposure window."
      bits   = "EA0.3-0"
      values = ["multi", "large", "mid", "spot", "slit", "manual"]
    }
    setting "metering.mode" {
      about  = "What is measured (DETECT)."
      bits   = "EB0.3"
      values = ["average", "peak"]
    }
    setting "exposure.speed" {
      about  = "Response of automatic exposure (AE SPEED)."
      bits   = "EB0.2-0"
      values = ["slow", "mid", "fast"]
    }
    setting "exposure_window.left" {
      about   = "X of the upper left corner of the exposure window."
      bits    = "891A"
      range   = local.x
      at_most = ["exposure_window.right"]
      margin  = 10
      when    = { "metering.area" = "manual" }
    }
    setting "exposure_window.top" {
      about   = "Y of the upper left corner of the exposure window."
      bits    = "891B"
      range   = local.y
      at_most = ["exposure_window.bottom"]
      margin  = 10
      when    = { "metering.area" = "manual" }
    }
    setting "exposure_window.right" {
      about = "X of the lower right corner of the exposure window."
      bits  = "891C"
      range = local.x
      when  = { "metering.area" = "manual" }
    }
    setting "exposure_window.bottom" {
      about = "Y of the lower right corner of the exposure window."
      bits  = "891D"
      range = local.y
      when  = { "metering.area" = "manual" }
    }
    sequence "891A-891D" {
      send = ["8910", "8A**", "8B**", "8C**", "8D**"]
    }

    # Contrast and black.
    setting "effect.mode" {
      about  = "How highlights and shadows are compressed."
      bits   = "EA4.3-0"
      values = ["manual", "dcc_plus", "dynalatitude"]
    }
    setting "effect.knee" {
      about  = "Knee point."
      bits   = "EA1.3-0"
      values = ["low", "normal", "high", "off"]
      after  = ["effect.mode"]
    }
    setting "effect.black_stretch" {
      about = "Stretches or compresses the shadows."
      bits  = "E1"
      range = [-10, 10]
      zero  = 128
      after = ["effect.mode"]
    }
    setting "effect.dynalatitude" {
      about = "Strength of DynaLatitude."
      bits  = "E5"
      range = [-10, 10]
      zero  = 128
      when  = { "effect.mode" = "dynalatitude" }
    }
    setting "gamma.level" {
      about  = "Gamma correction."
      bits   = "E8"
      range  = [-10, 10]
      zero   = 128
      values = { off = 0 }
      after  = ["effect.mode"]
    }
    setting "image.pedestal" {
      about = "Master black level."
      bits  = "AD"
      range = [-127, 127]
      zero  = 128
    }
    setting "image.red_pedestal" {
      about = "Black level of red."
      bits  = "A8"
      range = [-127, 127]
      zero  = 128
    }
    setting "image.blue_pedestal" {
      about = "Black level of blue."
      bits  = "A9"
      range = [-127, 127]
      zero  = 128
    }
    action "image.black_balance" {
      about   = "Balances black (ABB). Close the iris first."
      kind    = "command"
      command = "C400"
      time    = "30s"
      results = { C608 = "black is balanced" }
      failures = {
        C418 = "black could not be balanced"
        C428 = "light reaches the sensor: close the iris or cap the lens"
      }
    }

    # White balance.
    setting "white_balance.mode" {
      about  = "Set once on request (AWB), tracking (ATW NORMAL, ATW WIDE), manual, or a color temperature."
      bits   = "EA3.3-0"
      values = ["one_push", "auto", "auto_wide", "manual", "3200k", "5600k"]
    }
    setting "white_balance.red" {
      about     = "Red gain in manual mode, and red paint in the automatic ones."
      bits      = "A0"
      range     = [-127, 127]
      zero      = 128
      only_when = { "white_balance.mode" = ["one_push", "auto", "auto_wide", "manual"] }
      variant {
        when  = { "white_balance.mode" = "one_push" }
        range = [-100, 100]
      }
      variant {
        when  = { "white_balance.mode" = ["auto", "auto_wide"] }
        range = [-10, 10]
      }
    }
    setting "white_balance.blue" {
      about     = "Blue gain in manual mode, and blue paint in the automatic ones."
      bits      = "A1"
      range     = [-127, 127]
      zero      = 128
      only_when = { "white_balance.mode" = ["one_push", "auto", "auto_wide", "manual"] }
      variant {
        when  = { "white_balance.mode" = "one_push" }
        range = [-100, 100]
      }
      variant {
        when  = { "white_balance.mode" = ["auto", "auto_wide"] }
        range = [-10, 10]
      }
    }
    setting "white_balance.area" {
      about  = "Measured area; manual is the white balance window."
      bits   = "EB3.3"
      values = ["normal", "manual"]
      when   = { "white_balance.mode" = ["one_push", "auto", "auto_wide"] }

      adapter_needs = local.tracking_white
    }
    setting "white_balance.speed" {
      about  = "Response of the ATW. one_push ignores it."
      bits   = "EB3.2-0"
      values = ["slow", "mid", "fast"]

      adapter_needs = local.tracking_white
    }
    setting "white_balance_window.left" {
      about   = "X of the upper left corner of the white balance window."
      bits    = "890A"
      range   = local.x
      at_most = ["white_balance_window.right"]
      margin  = 24
      when    = { "white_balance.area" = "manual" }

      adapter_needs = local.tracking_white
    }
    setting "white_balance_window.top" {
      about   = "Y of the upper left corner of the white balance window."
      bits    = "890B"
      range   = local.y
      at_most = ["white_balance_window.bottom"]
      margin  = 14
      when    = { "white_balance.area" = "manual" }

      adapter_needs = local.tracking_white
    }
    setting "white_balance_window.right" {
      about = "X of the lower right corner of the white balance window."
      bits  = "890C"
      range = local.x
      when  = { "white_balance.area" = "manual" }

      adapter_needs = local.tracking_white
    }
    setting "white_balance_window.bottom" {
      about = "Y of the lower right corner of the white balance window."
      bits  = "890D"
      range = local.y
      when  = { "white_balance.area" = "manual" }

      adapter_needs = local.tracking_white
    }
    sequence "890A-890D" {
      send = ["8900", "8A**", "8B**", "8C**", "8D**"]
    }
    action "white_balance.one_push" {
      about   = "Balances white (AWB). It needs the mode one_push and a white subject."
      kind    = "command"
      command = "C800"
      time    = "30s"
      when    = { "white_balance.mode" = "one_push" }
      results = { C208 = "white is balanced" }
      failures = {
        C018 = "white could not be balanced: try again"
        C003 = "the picture is too bright"
        C004 = "the picture is too dark"
        C005 = "the color temperature is too high"
        C006 = "the color temperature is too low"
      }
    }

    # Detail, matrix and their target color.
    setting "sharpness.target" {
      about = "Edge enhancement (DETAIL) acts on the target color only."
      bits  = "EC6A.0"
    }
    sequence "EC6A" {
      choices = ["EC6B", "EC6A"]
      toggle  = true
    }
    setting "sharpness.level" {
      about  = "Edge enhancement (DETAIL)."
      bits   = "A5"
      range  = [-127, 127]
      zero   = 128
      values = { off = 0 }
      after  = ["sharpness.target"]
    }
    setting "sharpness.frequency" {
      about  = "Fineness of the enhanced edges (DETAIL FREQUENCY)."
      bits   = "EA6.3-0"
      values = ["low", "mid", "high"]
      when   = { "sharpness.level" = { not = "off" } }
      after  = ["sharpness.target"]
    }
    setting "matrix.target" {
      about = "The linear matrix acts on the target color only."
      bits  = "EC6C.0"
    }
    sequence "EC6C" {
      choices = ["EC6D", "EC6C"]
      toggle  = true
    }
    setting "matrix.enabled" {
      about = "Linear matrix."
      bits  = "EA5.3"
      on    = 0
      after = ["matrix.target"]
    }
    setting "matrix.mode" {
      about  = "Which color the matrix enhances."
      bits   = "EA5.2-0"
      values = ["standard", "red", "blue", "green", "manual"]
      after  = ["matrix.target"]
    }
    setting "matrix.red" {
      about = "Red paint of the manual matrix."
      bits  = "AA"
      range = [-30, 30]
      zero  = 128
      when  = { "matrix.enabled" = true, "matrix.mode" = "manual" }
    }
    setting "matrix.green" {
      about = "Green paint of the manual matrix."
      bits  = "AB"
      range = [-30, 30]
      zero  = 128
      when  = { "matrix.enabled" = true, "matrix.mode" = "manual" }
    }
    setting "matrix.blue" {
      about = "Blue paint of the manual matrix."
      bits  = "AC"
      range = [-30, 30]
      zero  = 128
      when  = { "matrix.enabled" = true, "matrix.mode" = "manual" }
    }
    setting "target_color.mode" {
      about  = "Detail and matrix act on all colors, inside the target's range, or outside it."
      bits   = "EB9.3-0"
      values = ["all", "in", "out"]
      after  = ["sharpness.target", "matrix.target"]
    }
    setting "target_color.range" {
      about = "Width of the target color."
      bits  = "E9"
      range = [-10, 10]
      zero  = 128
      when  = { "target_color.mode" = ["in", "out"] }
    }
    setting "target_color.x" {
      about = "X of the spot whose color becomes the target when this is sent."
      bits  = "892A"
      range = local.x
      after = ["target_color.mode"]
    }
    setting "target_color.y" {
      about = "Y of the spot whose color becomes the target when this is sent."
      bits  = "892B"
      range = local.y
      after = ["target_color.mode"]
    }
    sequence "892A-892B" {
      send   = ["8921", "8A**", "8B**", "8D00"]
      cancel = "8C00"
    }

    # Sensor and picture.
    setting "video.storage" {
      about  = "The CCD integrates by field or by frame."
      bits   = "E7"
      values = ["field", "frame"]
    }
    setting "image.shading" {
      about  = "Shading compensation."
      bits   = "A3"
      range  = [-127, 127]
      zero   = 128
      values = { off = 0 }
    }
    setting "trigger.mode" {
      about  = "External trigger. What tells the two kinds of on apart is not published."
      bits   = "EA9.3-0"
      values = ["off", "on_1", "on_2"]
    }
    setting "image.negative" {
      about = "Inverts the video."
      bits  = "EAB.3-0"
      on    = 0
    }
    setting "flicker.cancel" {
      about = "Flicker canceller."
      bits  = "EAA.3-0"
      on    = 0
    }

    # Outputs and sync.
    setting "output.format" {
      about  = "Component signal on the D-sub connector."
      bits   = "EA2.3-0"
      values = ["rgb", "y_cr_cb"]
    }
    setting "output.video" {
      about  = "Video signal on the D-sub connector."
      bits   = "EA8.3-0"
      values = ["y_c", "vbs"]
    }
    setting "output.sync" {
      about  = "Sync signal on the D-sub connector. What tells _1 from _2 is not published."
      bits   = "EB8.2-0"
      values = ["composite", "wen1_1", "wen1_2", "wen2_1", "wen2_2", "wen3_1", "wen3_2"]
      after  = ["trigger.mode"]
    }
    sequence "EB8" {
      choices = ["EB80", "EB81", "EB82", "EC63", "EC64", "EC65", "EC66"]
    }
    setting "output.rgb_sync" {
      about  = "Which of the RGB outputs carry sync."
      bits   = "E6"
      values = ["green", "rgb", "off"]
    }
    setting "sync.direction" {
      about  = "The 12-pin connector takes sync in or puts it out."
      bits   = "EAD.3-0"
      values = ["in", "out"]
    }
    setting "sync.signal" {
      about  = "What the 12-pin connector puts out."
      bits   = "EA7.3-0"
      values = ["composite", "hd_vd"]
      when   = { "sync.direction" = "out" }
    }
    setting "sync.horizontal_phase" {
      about = "Horizontal phase (H PHASE)."
      bits  = "A4"
      range = [-20, 127]
      zero  = 128
    }
    setting "video.test_pattern" {
      about  = "Color bars in place of the picture."
      bits   = "E0.5"
      values = ["off", "color_bars"]
    }
    setting "sync.subcarrier_coarse" {
      about  = "Subcarrier phase (SC PHASE ROUGH)."
      bits   = "E0.3"
      values = [180, 0]
      unit   = "degrees"
    }
    setting "sync.subcarrier_fine" {
      about = "Subcarrier phase (SC PHASE FINE)."
      bits  = "A7"
      range = [-127, 127]
      zero  = 128
    }
  }

  rule {
    never = { "sharpness.target" = true, "sharpness.level" = "off" }
    why   = "Switching the edge enhancement off leaves its target mode."
  }
  rule {
    never = { "matrix.target" = true, "matrix.enabled" = false }
    why   = "Switching the matrix off leaves its target mode."
  }
  rule {
    never = { "output.sync" = ["wen2_1", "wen2_2", "wen3_1", "wen3_2"], "trigger.mode" = "off" }
    why   = "WEN2 and WEN3 need the trigger on."
  }
}
