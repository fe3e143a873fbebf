# Hitachi KP-FD30, after its remote control command table. A cell is a register.
model "kp-fd30" {
  title             = "Hitachi KP-FD30"
  driver            = "hitachi"
  baud              = [9600]
  store             = "flag"
  endurance         = 100000
  endurance_assumed = true

  zone "area1" {
    last        = "FF"
    width       = 16
    live        = "1"
    fingerprint = "0A 19 2E 3F 4B 59-5C"

    # The registers that the table leaves out. A one-byte register's second byte is fixed at 0.
    undocumented = "00 02 03 05 0F 11-13 18 1A 1B 2A-2C 30-35 3D 3E 42-45 49 4A 4C-4E 50 55-58 5D-FF"

    setting "metering.mode" {
      about   = "How the automatic light control (ALC) measures."
      bits    = "3A.7-0"
      values  = ["average", "area", "peak_average"]
      default = "average"
    }
    setting "metering.area" {
      about   = "Measured area: 1 is the center; rows from the top read 6 5 4, 2 1 3, 7 8 9."
      bits    = "1C.7-0"
      range   = [1, 9]
      zero    = -1
      default = 1
      when    = { "metering.mode" = "area" }
    }
    setting "metering.peak_share" {
      about   = "Share of the peak, the rest being the average."
      bits    = "39.7-0"
      values  = ["0%", "15%", "30%", "50%", "75%", "100%"]
      default = "0%"
      when    = { "metering.mode" = "peak_average" }
    }
    setting "exposure.target" {
      about   = "Video level that the ALC aims at."
      bits    = "0C.7-0"
      default = 128
    }
    setting "gain.mode" {
      about   = "A fixed gain or automatic gain control (AGC)."
      bits    = "06.7-0"
      values  = ["fixed", "auto"]
      default = "fixed"
    }
    setting "gain.fixed" {
      about   = "Gain without AGC, in steps of 0.132 dB."
      bits    = "2D.7-0"
      scale   = { "0dB" = 0, "17.952dB" = 136 }
      default = "0dB"
      when    = { "gain.mode" = "fixed" }
    }
    setting "gain.max" {
      about   = "Highest gain of the AGC (AGC LIMIT)."
      bits    = "2F.7-0"
      like    = "gain.fixed"
      default = "17.952dB"
      when    = { "gain.mode" = "auto" }
    }

    # Shutter.
    setting "exposure.mode" {
      about   = "No shutter, a time from the list (PRESET), a fine time, automatic (AES), or external trigger."
      bits    = "17.7-0"
      values  = ["off", "fixed", "variable", "auto", "trigger"]
      default = "off"
    }
    setting "exposure.time" {
      about = "Shutter time from the list (PRESET)."
      bits  = "08.7-0"
      values = [
        "8s", "7.5s", "7s", "6.5s", "6s", "5.5s", "5s", "4.5s", "4s", "3.5s", "3s", "2.5s", "2s", "1.5s", "1s",
        "1/1.5s", "1/2s", "1/2.5s", "1/3s", "1/3.75s", "1/5s", "1/6s", "1/7.5s", "1/10s", "1/15s", "1/30s", "1/60s", "1/100s",
        "1/250s", "1/500s", "1/1000s", "1/2000s", "1/4000s", "1/10000s", "1/20000s", "1/30000s", "1/50000s",
      ]
      default = "1/60s"
      when    = { "exposure.mode" = "fixed" }
    }
    setting "exposure.variable_time" {
      about   = "Shutter time in steps of 31.8 us."
      bits    = "09"
      scale   = { "16.667ms" = 0, "99.2us" = 521 }
      default = "1/60s"
      when    = { "exposure.mode" = "variable" }
    }
    setting "exposure.speed" {
      about   = "Response of the automatic shutter (AES)."
      bits    = "41.7-0"
      values  = ["slow", "normal", "fast"]
      default = "normal"
      when    = { "exposure.mode" = "auto" }
    }
    setting "trigger.mode" {
      about   = "The pulse's length sets the exposure (ONE TRIGGER), or trigger.time does."
      bits    = "51.7-0"
      values  = ["one_trigger", "fixed"]
      default = "one_trigger"
      when    = { "exposure.mode" = "trigger" }
    }
    setting "trigger.time" {
      about   = "Shutter time after a trigger."
      bits    = "52.7-0"
      values  = ["1/60s", "1/250s", "1/500s", "1/1000s", "1/2000s", "1/4000s", "1/10000s", "1/50000s"]
      default = "1/60s"
      when    = { "exposure.mode" = "trigger", "trigger.mode" = "fixed" }
    }
    setting "trigger.polarity" {
      about   = "Polarity of the trigger input."
      bits    = "53.7-0"
      values  = ["positive", "negative"]
      default = "positive"
    }
    setting "trigger.wen_polarity" {
      about   = "Polarity of the write enable (WEN) output."
      bits    = "54.7-0"
      values  = ["positive", "negative"]
      default = "positive"
    }

    # White balance.
    setting "white_balance.mode" {
      about   = "Tracking (ATW), set once on request (AWC), or manual."
      bits    = "04.7-0"
      values  = ["auto", "one_push", "manual"]
      default = "manual"
    }
    setting "white_balance.use_area" {
      about   = "The ATW measures one area only."
      bits    = "3B.7-0"
      on      = 1
      default = false
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance.area" {
      about   = "That area, numbered as metering.area."
      bits    = "3C.7-0"
      range   = [1, 9]
      zero    = -1
      default = 1
      when    = { "white_balance.use_area" = true }
    }
    action "white_balance.one_push" {
      about = "Starts the one-push white balance (AWC) again."
      kind  = "send"
      bits  = "07.7-0"
      when  = { "white_balance.mode" = "one_push" }
    }
    setting "white_balance.red_offset" {
      about   = "Red offset of the AWC; 128 is none."
      bits    = "36.7-0"
      default = 128
      when    = { "white_balance.mode" = "one_push" }
    }
    setting "white_balance.blue_offset" {
      about   = "Blue offset of the AWC; 128 is none."
      bits    = "37.7-0"
      default = 128
      when    = { "white_balance.mode" = "one_push" }
    }
    setting "white_balance.red" {
      about   = "Manual red gain."
      bits    = "0D.7-0"
      default = 128
      when    = { "white_balance.mode" = "manual" }
    }
    setting "white_balance.blue" {
      about   = "Manual blue gain."
      bits    = "0E.7-0"
      default = 128
      when    = { "white_balance.mode" = "manual" }
    }

    # Picture and outputs.
    setting "color.saturation" {
      about   = "Chroma gain."
      bits    = "16.7-0"
      default = 128
    }
    setting "sharpness.level" {
      about   = "Edge enhancement."
      bits    = "15.7-0"
      default = 128
    }
    setting "image.pedestal" {
      about   = "Black level."
      bits    = "10.7-0"
      default = 128
    }
    setting "gamma.enabled" {
      about   = "Gamma 0.45 in place of 1."
      bits    = "14.7-0"
      on      = 1
      default = true
    }
    setting "image.negative" {
      about   = "Inverts the video."
      bits    = "01.7-0"
      on      = 1
      default = false
    }
    setting "sync.horizontal_phase" {
      about   = "Horizontal phase against external HD and VD."
      bits    = "0B.7-0"
      default = 128
    }
    setting "output.format" {
      about   = "Composite and Y/C, or RGB."
      bits    = "46.7-0"
      values  = ["vbs_yc", "rgb"]
      default = "rgb"
    }
    setting "output.sync" {
      about   = "Signal on the SYNC/HD output."
      bits    = "47.7-0"
      values  = ["sync", "hd"]
      default = "sync"
    }
    setting "output.sync_on_green" {
      about   = "Adds sync to the green output."
      bits    = "48.7-0"
      on      = 1
      default = false
    }
    setting "lens.type" {
      about   = "Kind of iris in the lens."
      bits    = "40.7-0"
      values  = ["manual", "auto"]
      default = "manual"
    }
    action "camera.reset" {
      about    = "Returns the camera to its factory settings."
      kind     = "send"
      bits     = "4F.7-0"
      stores   = true
      discards = true
    }

    # Title.
    setting "title.position" {
      about      = "Where the title is shown."
      bits       = "1D.7-0"
      values     = ["off", "top", "bottom"]
      default    = "off"
      write_only = true
    }
    setting "title.text" {
      about    = "The title. The letter O has the glyph of the digit 0, and reads back as 0."
      bits     = "1E-29"
      per_cell = 2
      charset = {
        "0123456789"     = 48
        "ABCDEFGHIJKLMN" = 65
        "O"              = 48
        "PQRSTUVWXYZ"    = 80
        " "              = 127
        "!\""            = 33
        "%"              = 37
        "'"              = 39
        "*+,-./"         = 42
        ":;"             = 58
        "="              = 61
        "?"              = 63
        "("              = 91
        ")"              = 93
        "x"              = 120
        "×"              = 120
        "~"              = 125
        "#"              = 162
      }
    }

    # Factory adjustments.
    setting "factory.standard_gain" {
      about  = "Standard sensitivity."
      bits   = "2E.7-0"
      access = "calibration"
      range  = [0, 119]
    }
    setting "factory.alc_level" {
      about  = "Reference level of the ALC."
      bits   = "19.7-0"
      access = "calibration"
    }
    setting "factory.peak_level" {
      about  = "Reference of the peak measurement."
      bits   = "3F.7-0"
      access = "calibration"
    }
    setting "factory.iris_level" {
      about  = "Reference of the auto iris."
      bits   = "0A.7-0"
      access = "calibration"
    }
    setting "factory.red_output" {
      about  = "Gain of the R output (Kr-y/r-y)."
      bits   = "59.7-0"
      access = "calibration"
    }
    setting "factory.blue_output" {
      about  = "Gain of the B output (Kb-y/b-y)."
      bits   = "5A.7-0"
      access = "calibration"
    }
    setting "factory.green_output_1" {
      about  = "First gain of the G output (Kg-y/r-y)."
      bits   = "5B.7-0"
      access = "calibration"
    }
    setting "factory.green_output_2" {
      about  = "Second gain of the G output (Kg-y/b-y)."
      bits   = "5C.7-0"
      access = "calibration"
    }
    setting "factory.substrate_voltage" {
      about  = "Substrate voltage of the CCD (Vsub)."
      bits   = "4B.7-0"
      access = "calibration"
    }
    setting "video.test_pattern" {
      about     = "A pattern in place of the picture."
      bits      = "38.7-0"
      access    = "calibration"
      values    = ["off", "gray_scale", "color_bars"]
      default   = "off"
      live_only = true
    }
  }

  zone "area2" {
    last         = "FF"
    width        = 16
    live         = "2"
    fingerprint  = "81 84 9B-A0"
    undocumented = "00-80 82 83 85-9A A1-FF"

    setting "factory.white_red" {
      about  = "Red reference of the white balance."
      bits   = "81"
      access = "calibration"
      range  = [0, 2047]
    }
    setting "factory.white_blue" {
      about  = "Blue reference of the white balance."
      bits   = "84"
      access = "calibration"
      range  = [0, 2047]
    }
    setting "factory.matrix_ry_rg" {
      about  = "Color difference matrix (Gr-y, r-g)."
      bits   = "9B"
      access = "calibration"
      range  = [0, 511]
    }
    setting "factory.matrix_by_bg" {
      about  = "Color difference matrix (Gb-y, b-g)."
      bits   = "9C"
      access = "calibration"
      range  = [0, 511]
    }
    setting "factory.matrix_by_rg_plus" {
      about  = "Color difference matrix (Gb-y, positive r-g)."
      bits   = "9D"
      access = "calibration"
      range  = [0, 511]
    }
    setting "factory.matrix_by_rg_minus" {
      about  = "Color difference matrix (Gb-y, negative r-g)."
      bits   = "9E"
      access = "calibration"
      range  = [0, 511]
    }
    setting "factory.matrix_ry_bg_plus" {
      about  = "Color difference matrix (Gr-y, positive b-g)."
      bits   = "9F"
      access = "calibration"
      range  = [0, 511]
    }
    setting "factory.matrix_ry_bg_minus" {
      about  = "Color difference matrix (Gr-y, negative b-g)."
      bits   = "A0"
      access = "calibration"
      range  = [0, 511]
    }
  }
}
