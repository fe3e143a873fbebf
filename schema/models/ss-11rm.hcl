# Sony SS-11RM chip set (CXD3142R), after its Application Notes: the appendix
# for the bits, the chapters for their meanings. Byte numbers are hex here and
# decimal there.
model "ss-11rm" {
  title             = "Sony SS-11RM"
  driver            = "ss11"
  store             = "commit"
  endurance         = 100000
  endurance_assumed = true

  locals {
    # Table 8.6-1.
    evening_out_flicker = [
      { "flicker.fixed_shutter" = false, "flicker.cancel" = true },
      { "flicker.fixed_shutter" = false, "flicker.limited" = true },
    ]
    # Tables 8.6-1 and 8.6-18: each of these switches holds the shutter still.
    shutter_is_free = {
      "exposure.mode" = "auto", "exposure.mechanical_iris" = false, "exposure.flickerless" = false, "flicker.fixed_shutter" = false,
    }
    # Table 8.7-13.
    shifting_white = [
      { "white_balance.mode" = "auto", "white_balance.speed" = { not = 0 } },
      { "white_balance.mode" = "push" },
    ]
  }

  # SYSCON
  zone "cat1" {
    last         = "07"
    live         = "1"
    undocumented = "01-07"

    setting "video.standard" {
      about   = "TV system (NTPAL). PAL also needs video.id_inverted, and wants color.burst_level 19."
      bits    = "01.0"
      values  = ["ntsc", "pal"]
      default = "ntsc"
    }
    setting "sensor.size" {
      about   = "Size of the CCD, which picks the color matrix where there is no EEPROM (OCCF)."
      bits    = "01.1"
      values  = ["quarter_inch", "third_inch"]
      default = "quarter_inch"
    }
    setting "output.format" {
      about   = "Analog output alone, or digital as well (OUTMODE). Its low bit is not explained."
      bits    = "01.5-4"
      values  = ["analog_2", "analog", "analog_digital", "analog_digital_2"]
      default = "analog"
    }
    setting "timing.h_delay" {
      about   = "Timing trim DLYH. The notes give no meaning for its values."
      bits    = "02.1-0"
      default = 0
    }
    setting "timing.h_duty" {
      about   = "Timing trim DTYH. The notes give no meaning for its values."
      bits    = "02.3-2"
      default = 0
    }
    setting "timing.rg_delay" {
      about   = "Timing trim DLRYG. The notes give no meaning for its values."
      bits    = "02.5-4"
      default = 0
    }
    setting "timing.rg_duty" {
      about   = "Timing trim DTYRG. The notes give no meaning for its values."
      bits    = "02.7-6"
      default = 0
    }
    setting "sensor.no_ir_filter" {
      about   = "Keeps colors usable without the infrared cut filter (IRLESS)."
      bits    = "03.0"
      default = false
    }
    setting "gain.video_boost" {
      about   = "Up to doubles the luminance once the AGC is at its limit (VIDEOAE)."
      bits    = "03.1"
      default = true
    }
    setting "timing.adc_clock" {
      about   = "Timing trim ADCKSEL. The notes give no meaning for its values."
      bits    = "03.3-2"
      default = 0
    }
    setting "timing.black_clock_inverted" {
      about   = "Timing trim OPBCKINV. The notes give no meaning for its values."
      bits    = "03.6"
      default = false
    }
    setting "timing.s2_delay" {
      about   = "Timing trim S2DLY. The notes give no meaning for its values."
      bits    = "04.6-5"
      default = 0
    }
    setting "sync.pins_enabled" {
      about   = "Pins S0 to S2 are driven, not floating (SPINSW)."
      bits    = "05.7"
      on      = 0
      default = true
    }
    setting "sync.mode" {
      about   = "Internal sync, or line lock to the VD on pin S1 (ESMODE)."
      bits    = "06.0"
      values  = ["internal", "external"]
      default = "internal"
    }
    setting "sync.comparator" {
      about   = "Output of the phase comparator, which line lock needs (CMPMODE)."
      bits    = "06.2"
      default = false
    }
    setting "sync.loop_filter" {
      about   = "Kind of loop filter, which sets the comparator's polarity (CMPINV)."
      bits    = "06.4"
      values  = ["passive", "active"]
      default = "passive"
    }
    setting "sync.s0" {
      about   = "Signal on pin S0 (S0SEL, also printed SOSEL)."
      bits    = "07.2-0"
      values  = ["field", "sync", "burst_flag", "display", "vd", "hd", "cblk", "dblk"]
      default = "field"
    }
    setting "sync.shifted_vd" {
      about   = "The sync pins put out the shifted VD (SSHIFT). Leave it off to put out HD."
      bits    = "07.3"
      default = false
    }
    setting "sync.s1" {
      about   = "Signal on pin S1 (S1SEL)."
      bits    = "07.5-4"
      values  = ["vd", "field", "hd", "display"]
      default = "vd"
      when    = { "sync.mode" = "internal" }
    }
    setting "sync.s2" {
      about   = "Signal on pin S2 (S2SEL)."
      bits    = "07.7-6"
      values  = ["hd", "field", "vd", "display"]
      default = "hd"
    }
  }

  # CPU
  zone "cat2" {
    last         = "17"
    live         = "2"
    undocumented = "01-17"

    prohibited = {
      "01-03"                                   = "command bytes CPUCMD, CPUADRS and CPUDATA"
      "04.7-5 04.3-1"                           = "switches that stop parts of the controller"
      "09.7 0B.7 0D.7 0F.7 11.7 13.7 15.7 17.7" = "bit of PnM that is fixed at 0"
    }

    action "control.held" {
      about = "Stops the controller (CPUEXT) while settings are stored."
      kind  = "hold"
      bits  = "04.0"
    }
    setting "control.ignore_pins" {
      about     = "The DIP switch pins do not drive their targets (CPUDIP)."
      bits      = "04.4"
      default   = false
      live_only = true
    }
    action "camera.reload" {
      about    = "Replaces the live settings by the stored ones."
      kind     = "command"
      command  = "reload"
      discards = true
    }
    setting "flicker.cancel" {
      about   = "Evens out the flicker of fluorescent light (NORMFL)."
      bits    = "05.0"
      default = true
      when    = { "flicker.limited" = false, "flicker.fixed_shutter" = false }
    }
    setting "flicker.limited" {
      about   = "Evens out flicker within the gain and shutter limits (LIMFL)."
      bits    = "05.1"
      default = false
      when    = { "flicker.fixed_shutter" = false }
    }
    setting "flicker.fixed_shutter" {
      about   = "Holds the shutter at 1/100 s (NTSC) or 1/120 s (PAL) against flicker (SFIXFL)."
      bits    = "05.2"
      default = false
    }
    setting "flicker.auto_enable" {
      about   = "Fluorescent light seen by the white balance starts flicker.cancel (LAEFL1)."
      bits    = "05.3"
      default = false
    }
    setting "flicker.auto_limit" {
      about   = "Fluorescent light seen by the white balance starts flicker.limited (LAEFL2)."
      bits    = "05.4"
      default = false
    }
    setting "white_balance.fast_on_flicker" {
      about   = "Flicker seen by the exposure control speeds up the white balance (LAWBFL)."
      bits    = "05.6"
      default = false
    }

    # Five bits of byte 6 mean one thing in automatic exposure and another outside it.
    setting "exposure.mode" {
      about   = "Automatic; fixed shutter and gain (AEME); or a fixed shutter with automatic gain (AESHUT)."
      bits    = "06.0 06.6"
      values  = ["auto", "manual", "fixed"]
      default = "auto"
    }
    setting "exposure.mechanical_iris" {
      about     = "The lens has an automatic iris, so the shutter stays open (MIRIS)."
      bits      = "06.1"
      default   = false
      only_when = { "exposure.mode" = "auto" }
    }
    setting "exposure.backlight" {
      about     = "Backlight compensation by the weighted windows (BLCOFF)."
      bits      = "06.2"
      on        = 0
      default   = true
      only_when = { "exposure.mode" = "auto" }
    }
    setting "exposure.flickerless" {
      about     = "Holds the shutter at 1/100 s (NTSC) or 1/120 s (PAL) (SHTFIX)."
      bits      = "06.5"
      default   = false
      only_when = { "exposure.mode" = "auto" }
    }
    setting "exposure.time" {
      about     = "Shutter time (SHTFIX, BLCOFF, MIRIS)."
      bits      = "06.5 06.2 06.1"
      values    = ["1/60s", "1/100s", "1/250s", "1/500s", "1/1000s", "1/2000s", "1/4000s", "1/10000s"]
      default   = "1/60s"
      only_when = { "exposure.mode" = ["manual", "fixed"] }
      variant {
        when   = { "video.standard" = "pal" }
        values = ["1/50s", "1/120s", "1/250s", "1/500s", "1/1000s", "1/2000s", "1/4000s", "1/10000s"]
      }
    }
    setting "exposure.use_target" {
      about     = "Aims at exposure.target in place of 100 IRE (AEREF)."
      bits      = "06.3"
      default   = false
      only_when = { "exposure.mode" = ["auto", "fixed"] }
    }
    setting "gain.limit" {
      about     = "Which of the two limits the AGC keeps to (AGCMAX)."
      bits      = "06.4"
      values    = ["low", "high"]
      default   = "low"
      only_when = { "exposure.mode" = ["auto", "fixed"] }
    }
    setting "gain.fixed" {
      about     = "Gain in manual exposure (AEREF, AGCMAX)."
      bits      = "06.4-3"
      values    = ["4dB", "10dB", "16dB", "22dB"]
      default   = "4dB"
      only_when = { "exposure.mode" = "manual" }
    }
    setting "white_balance.mode" {
      about   = "Tracking (ATW), push and hold, the user's gains, or a fixed light (AWB)."
      bits    = "07.2-0"
      values  = { auto = 0, indoor = 1, push = 2, manual = 3, fluorescent = 5, hold = 6, outdoor = 7 }
      default = "auto"
    }
    action "white_balance.monitor" {
      about   = "Reads the white balance gains of the moment."
      kind    = "command"
      command = "monitor"

      readings = ["red", "green", "blue"]
    }
    action "sync.phase_up" {
      about = "Moves the line lock phase up for a moment (SFTUP)."
      kind  = "pulse"
      bits  = "07.5"
      time  = "160ms"
      when  = { "sync.mode" = "external" }
    }
    action "sync.phase_down" {
      about = "Moves the line lock phase down for a moment (SFTDWN)."
      kind  = "pulse"
      bits  = "07.6"
      time  = "160ms"
      when  = { "sync.mode" = "external" }
    }
    action "sync.phase_reset" {
      about = "Sets the line lock phase to 1 (SFTUP with SFTDWN)."
      kind  = "pulse"
      bits  = "07.6-5"
      time  = "160ms"
      when  = { "sync.mode" = "external" }
    }

    # The port driver.
    setting "pin[].target" {
      about   = "What this DIP switch pin drives: a setting, or bit N of one as setting:N (PnCB, PnM)."
      bits    = "08 09.4-0"
      keys    = "0-7"
      stride  = 2
      pin     = true
      restart = true
      default = [
        "exposure.mode:0", "exposure.mechanical_iris", "exposure.backlight", "gain.limit",
        "exposure.flickerless", "white_balance.mode:0", "white_balance.mode:1", "white_balance.mode:2",
      ]
    }
    setting "pin[].factor" {
      about   = "What a high pin multiplies a target of several bits by (PnM ADJ)."
      bits    = "09.6-5"
      keys    = "0-7"
      stride  = 2
      values  = [0, 0.5, 1.5, 2]
      default = 0
      restart = true
    }
  }

  # PICT
  zone "cat3" {
    last         = "13"
    live         = "3"
    undocumented = "01-13"

    setting "sharpness.horizontal_low_gain" {
      about   = "Horizontal aperture gain near 2 MHz (HAPGL)."
      bits    = "01.1-0"
      values  = [0, 1, 2, 4]
      unit    = "times"
      default = 4
    }
    setting "sharpness.horizontal_high_gain" {
      about   = "Horizontal aperture gain near 3 MHz (HAPGH)."
      bits    = "01.3-2"
      values  = [0, 0.5, 1, 2]
      unit    = "times"
      default = 0.5
    }
    setting "image.luminance_filter" {
      about   = "Low-pass filter that traps the CCD's color carrier (YLPFSW)."
      bits    = "01.4"
      on      = 0
      default = true
    }
    setting "gamma.enabled" {
      about   = "Gamma correction (GAMSW)."
      bits    = "01.6"
      on      = 0
      default = true
    }
    setting "sharpness.vertical_gain" {
      about   = "Vertical aperture gain (VAPG)."
      bits    = "02.3-0"
      default = 10
    }
    setting "sharpness.vertical_coring" {
      about   = "Smallest vertical edge that is enhanced (VAPSL)."
      bits    = "02.6-4"
      default = 2
    }
    setting "sharpness.level" {
      about       = "Gain of both apertures together (VHAPG)."
      bits        = "03.3-0"
      ends        = ["none", "4 times"]
      default     = 6
      overwritten = true
    }
    setting "sharpness.coring" {
      about       = "Smallest edge that both apertures together enhance (VHAPSL)."
      bits        = "03.7-4"
      default     = 4
      overwritten = true
    }
    setting "sharpness.gain_suppress_start" {
      about   = "AGC level at which the aperture starts to fade (ASPRSTA)."
      bits    = "04"
      default = 160
      at_most = ["sharpness.gain_suppress_end"]
      restart = true
    }
    setting "sharpness.gain_suppress_end" {
      about   = "AGC level at which that fading ends (ASPREND)."
      bits    = "05"
      default = 208
      restart = true
    }
    setting "sharpness.gain_suppress_level" {
      about   = "Aperture that is left then (ASPRLV)."
      bits    = "06"
      ends    = ["none", "all"]
      default = 0
      restart = true
    }
    setting "image.contrast" {
      about       = "Luminance gain (YGAIN)."
      bits        = "07"
      default     = 90
      overwritten = true
    }
    setting "image.pedestal" {
      about   = "Black level (SETUP)."
      bits    = "08.3-0"
      default = 13
    }
    setting "image.white_clip" {
      about   = "Level at which white is clipped (WCLIP)."
      bits    = "08.6-4"
      default = 5
    }
    setting "color.burst_level" {
      about   = "Level of the color burst: 18 for NTSC, 19 for PAL (BSTLV)."
      bits    = "09.4-0"
      default = 18
    }
    setting "color.burst_inverted" {
      about   = "Inverts the color burst (BSTINV)."
      bits    = "09.5"
      default = true
    }
    setting "image.mirror" {
      about   = "Flips the picture left to right (MIRROR)."
      bits    = "09.7"
      default = false
    }
    setting "color.red_gain" {
      about       = "Gain of R-Y (RYGAIN)."
      bits        = "0A"
      default     = 47
      overwritten = true
    }
    setting "color.blue_gain" {
      about       = "Gain of B-Y (BYGAIN)."
      bits        = "0B"
      default     = 28
      overwritten = true
    }
    setting "color.red_hue" {
      about       = "Hue of R-Y (RYHUE)."
      bits        = "0C"
      range       = [-128, 127]
      default     = -1
      overwritten = true
    }
    setting "color.blue_hue" {
      about       = "Hue of B-Y (BYHUE)."
      bits        = "0D"
      range       = [-128, 127]
      default     = -2
      overwritten = true
    }
    setting "chroma_suppress.gain_start" {
      about   = "AGC level at which color starts to fade (CSPRSTA)."
      bits    = "0E"
      default = 160
      at_most = ["chroma_suppress.gain_end"]
      restart = true
    }
    setting "chroma_suppress.gain_end" {
      about   = "AGC level at which that fading ends (CSPREND)."
      bits    = "0F"
      default = 208
      restart = true
    }
    setting "chroma_suppress.gain_level" {
      about   = "Color that is left then (CSPRLV)."
      bits    = "10"
      ends    = ["none", "all"]
      default = 138
      restart = true
    }
    setting "chroma_suppress.edge_amount" {
      about   = "Color taken out at vertical edges (CSVLV)."
      bits    = "11.1-0"
      values  = ["0%", "25%", "50%", "100%"]
      default = "0%"
    }
    setting "chroma_suppress.edge_start" {
      about   = "Vertical edge level at which that starts (CSVTH)."
      bits    = "11.3-2"
      values  = ["25%", "43.7%", "62.5%", "81.2%"]
      default = "43.7%"
    }
    setting "chroma_suppress.bright_amount" {
      about   = "Color taken out of bright parts (CSHLV)."
      bits    = "11.5-4"
      values  = ["0%", "25%", "50%", "100%"]
      default = "0%"
    }
    setting "chroma_suppress.bright_start" {
      about   = "Luminance at which that starts (CSHTH)."
      bits    = "11.7-6"
      values  = ["75%", "81.2%", "87.5%", "93.7%"]
      default = "87.5%"
    }
    setting "highlight.gain" {
      about   = "Factor on the luminance gain above the threshold (YSPRLV)."
      bits    = "12.1-0"
      values  = [1, 0.5, 0.25, 0]
      default = 1
    }
    setting "highlight.threshold" {
      about   = "Luminance above which highlights are suppressed (YSPRTH)."
      bits    = "12.3-2"
      values  = ["100IRE", "105IRE", "110IRE", "115IRE"]
      default = "100IRE"
    }
    setting "highlight.limit" {
      about   = "Limiter HLLIM. The notes give no meaning for its values."
      bits    = "12.5-4"
      default = 0
    }
    setting "image.pedestal_limit" {
      about   = "Limiter PEDLIM. The notes give no meaning for its values."
      bits    = "12.7-6"
      default = 0
    }
    setting "gamma.off_gain" {
      about   = "Luminance and color gain without gamma (GOFGAIN)."
      bits    = "13"
      default = 0
      when    = { "gamma.enabled" = false }
    }
  }

  # AE
  zone "cat4" {
    last         = "0E"
    live         = "4"
    undocumented = "01-0E"

    setting "metering[].weight" {
      about      = "Weight of this window in backlight compensation: 0 top, 1 bottom, 2 sides, 3 center (AEW0 to AEW3)."
      bits       = "01.1-0"
      keys       = "0-3"
      bit_stride = 2
      values     = ["full", "quarter", "sixteenth", "none"]
      default    = "full"
      when       = { "exposure.mode" = "auto", "exposure.backlight" = true }
    }
    setting "flicker.by_gain" {
      about   = "Flicker is evened out by the gain (AGCFL)."
      bits    = "02.0"
      on      = 0
      default = true
      when    = local.evening_out_flicker
    }
    setting "flicker.by_shutter" {
      about   = "Flicker is evened out by the shutter (SHTFL)."
      bits    = "02.1"
      on      = 0
      default = true
      when    = local.evening_out_flicker
    }
    setting "flicker.slow_shutter_limit" {
      about   = "Against flicker, the shutter is never slower than 1/100 s (NTSC) or 1/120 s (PAL) (LSHTLIM)."
      bits    = "02.2"
      default = false
      when    = local.evening_out_flicker
    }
    setting "gain.five_volt_converter" {
      about   = "The converter that sets the gain runs on 5 V (EVR5V)."
      bits    = "02.4"
      default = false
    }
    setting "exposure.scene_evaluation" {
      about   = "Exposure switch AESCEV. The notes give no meaning for its values."
      bits    = "02.7"
      default = false
    }
    setting "exposure.tolerance" {
      about   = "Dead band on coming near the target (AESTAB)."
      bits    = "03"
      default = 0
    }
    setting "exposure.threshold" {
      about   = "Dead band on leaving the target (AEHYST)."
      bits    = "04"
      default = 0
    }
    setting "exposure.wait" {
      about   = "Delay before the exposure follows a change (AEWAIT)."
      bits    = "05"
      default = 0
    }
    setting "exposure.speed" {
      about   = "Response of automatic exposure (AESPEED)."
      bits    = "06"
      range   = [1, 255]
      ends    = ["fastest", "slowest"]
      default = 8
      when    = { "exposure.mode" = ["auto", "fixed"] }
    }
    setting "exposure.target" {
      about   = "Video level that automatic exposure aims at (AEUSR)."
      bits    = "07"
      scale   = { "60IRE" = 0, "120IRE" = 12 }
      default = "80IRE"
      when    = { "exposure.use_target" = true }
    }
    setting "gain.low_limit" {
      about   = "The lower of the two highest gains of the AGC; 204 is about 21 dB (AGCMAXL)."
      bits    = "08"
      default = 204
      when    = { "gain.limit" = "low", "exposure.mode" = ["auto", "fixed"] }
    }
    setting "gain.high_limit" {
      about   = "The higher of the two highest gains of the AGC; 255 is about 26 dB (AGCMAXH)."
      bits    = "09"
      default = 255
      when    = { "gain.limit" = "high", "exposure.mode" = ["auto", "fixed"] }
    }
    setting "exposure.min_time" {
      about   = "Shortest time of the automatic shutter (MSHTLIM)."
      bits    = "0A"
      values  = ["1/500s", "1/1000s", "1/2000s", "1/5000s", "1/10000s", "1/20000s", "1/50000s", "1/100000s"]
      default = "1/100000s"
      when    = local.shutter_is_free
    }
    setting "flicker.gain_margin" {
      about   = "Range below the highest gain in which flicker is left alone (AGCFLLL)."
      bits    = "0B"
      default = 32
      when    = { "flicker.limited" = true, "flicker.fixed_shutter" = false, "flicker.by_gain" = true }
    }
    setting "flicker.slow_shutter_margin" {
      about   = "Range of slow shutters in which flicker is left alone (SHTFLLL)."
      bits    = "0C.3-0"
      default = 1
      when    = { "flicker.limited" = true, "flicker.fixed_shutter" = false, "flicker.by_shutter" = true }
    }
    setting "flicker.fast_shutter_limit" {
      about   = "Shutter beyond which flicker is left alone (SHTFLUL)."
      bits    = "0C.7-4"
      default = 11
      when    = { "flicker.limited" = true, "flicker.fixed_shutter" = false, "flicker.by_shutter" = true }
    }
    setting "exposure.low_threshold" {
      about   = "Exposure threshold AETHL. The notes give no meaning for its values."
      bits    = "0D"
      default = 16
    }
    setting "exposure.high_threshold" {
      about   = "Exposure threshold AETHH. The notes give no meaning for its values."
      bits    = "0E"
      default = 32
    }
  }

  # AWB
  zone "cat5" {
    last         = "0E"
    live         = "5"
    undocumented = "01-0E"
    prohibited   = { "09 0A" = "gains RGAIN and BGAIN, which the chip stores on hold" }

    setting "white_balance[].weight" {
      about      = "Weight of this window in the white balance (AWBW0 to AWBW3)."
      bits       = "01.1-0"
      keys       = "0-3"
      bit_stride = 2
      values     = ["full", "quarter", "sixteenth", "none"]
      default    = "full"
    }
    setting "white_balance.by_luminance" {
      about   = "Middle and bright parts are measured apart (AWBSEPOF)."
      bits    = "02.0"
      on      = 0
      default = true
    }
    setting "white_balance.push_trigger" {
      about   = "A push runs until white is found and then stores it (AWBTRIG)."
      bits    = "02.1"
      default = false
    }
    setting "white_balance.bright_area" {
      about   = "Smallest bright area that is measured (AWBHLCUT)."
      bits    = "02.3-2"
      default = 0
    }
    setting "white_balance.include_black" {
      about   = "The darkest parts are measured too (AWBLLCUT)."
      bits    = "02.4"
      default = false
    }
    setting "white_balance.green" {
      about   = "Green gain; 0 would take all color out (GGAIN)."
      bits    = "03"
      range   = [1, 255]
      default = 38
    }
    setting "white_balance.speed" {
      about   = "Response of the ATW; 0 is the anti color rolling mode (AWBSPED)."
      bits    = "05.3-0"
      ends    = ["fastest", "slowest"]
      default = 1
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance.frame_green_width" {
      about   = "Width of the ATW's range from green to magenta (AWBAJST5)."
      bits    = "05.5-4"
      default = 0
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance.frame_red_width" {
      about   = "Width of the ATW's range from red to blue (AWBAJST6)."
      bits    = "05.7-6"
      default = 0
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance.frame" {
      about   = "The ATW keeps to about 2500 K to 9500 K, or to no range (AWBFRAM)."
      bits    = "06"
      values  = ["standard", "none"]
      default = "standard"
      when    = { "white_balance.mode" = "auto" }
    }
    setting "white_balance.red_offset" {
      about   = "Red shift of the point that counts as white (AWBRSFT)."
      bits    = "07"
      range   = [-128, 127]
      default = 0
      when    = local.shifting_white
    }
    setting "white_balance.blue_offset" {
      about   = "Blue shift of the point that counts as white (AWBBSFT)."
      bits    = "08"
      range   = [-128, 127]
      default = 0
      when    = local.shifting_white
    }
    setting "white_balance.red" {
      about   = "Manual red gain (WBUSRR)."
      bits    = "0B"
      default = 73
      when    = { "white_balance.mode" = "manual" }
    }
    setting "white_balance.blue" {
      about   = "Manual blue gain (WBUSRB)."
      bits    = "0C"
      default = 44
      when    = { "white_balance.mode" = "manual" }
    }
    setting "white_balance.fixed_red_shift" {
      about   = "Shifts all fixed modes along R-Y (WBRSFT)."
      bits    = "0D"
      default = 3
      when    = { "white_balance.mode" = ["indoor", "manual", "fluorescent", "outdoor"] }
    }
    setting "white_balance.fixed_blue_shift" {
      about   = "Shifts all fixed modes against B-Y (WBBSFT)."
      bits    = "0E"
      default = 1
      when    = { "white_balance.mode" = ["indoor", "manual", "fluorescent", "outdoor"] }
    }
  }

  # ADJUST: set for each unit on the line.
  zone "cat6" {
    last         = "15"
    live         = "6"
    undocumented = "01-15"
    fingerprint  = "01-15"

    # Sections 8.6.6, 8.7.4 with 8.7.5, and 10.1.
    action "adjust.agc_minimum" {
      about   = "Factory adjustment of gain.min, with an oscilloscope."
      kind    = "adjust"
      command = "agc_minimum"
      when    = { "exposure.mode" = ["auto", "fixed"] }
    }
    action "adjust.pre_white_balance" {
      about   = "Factory adjustment of the white balance to three lights, with a vectorscope."
      kind    = "adjust"
      command = "pre_white_balance"
    }
    action "adjust.blemishes" {
      about   = "Factory adjustment that marks up to two defective pixels. It comes last."
      kind    = "adjust"
      command = "blemishes"
    }

    setting "factory.substrate_voltage" {
      about   = "Substrate voltage of the CCD (VSUB)."
      bits    = "01"
      access  = "calibration"
      default = 0
    }
    setting "factory.reset_gate_level" {
      about   = "Reset gate level of the CCD (RGL)."
      bits    = "02"
      access  = "calibration"
      default = 0
    }
    setting "gain.min" {
      about   = "Lowest gain of the AGC (AGCMIN)."
      bits    = "03"
      access  = "calibration"
      default = 17
      at_most = ["gain.low_limit", "gain.high_limit"]
    }
    setting "factory.sample_offset" {
      about   = "Offset of the sample and hold (SHOFST)."
      bits    = "04"
      access  = "calibration"
      default = 160
    }
    setting "factory.output_reference" {
      about   = "Reference of the video D/A converter (DAVRF)."
      bits    = "05"
      access  = "calibration"
      default = 88
    }
    setting "factory.user_voltage_7" {
      about   = "Spare output 7 of the voltage converter (EVRUSR7)."
      bits    = "06"
      access  = "calibration"
      default = 0
    }
    setting "factory.user_voltage_8" {
      about   = "Spare output 8 of the voltage converter (EVRUSR8)."
      bits    = "07"
      access  = "calibration"
      default = 0
    }
    setting "factory.warm_red" {
      about   = "Red gain for white at 3200 K (AWBPRER)."
      bits    = "08"
      access  = "calibration"
      default = 55
      restart = true
    }
    setting "factory.warm_blue" {
      about   = "Blue gain for white at 3200 K (AWBPREB)."
      bits    = "09"
      access  = "calibration"
      default = 57
      restart = true
    }
    setting "factory.cold_red_blue" {
      about   = "(R-B)/G at 9500 K with the 3200 K gains (PRERBL, PRERBH)."
      bits    = "0A 0B"
      access  = "calibration"
      default = 2560
      range   = [-32768, 32767]
      restart = true
    }
    setting "factory.cold_green" {
      about   = "(R+B-2G)/G at 9500 K with the 3200 K gains (PRERBGL, PRERBGH)."
      bits    = "0C 0D"
      access  = "calibration"
      default = 8960
      range   = [-32768, 32767]
      restart = true
    }
    setting "factory.cold_red" {
      about   = "Red gain for white at 9500 K (PRE2R)."
      bits    = "0E"
      access  = "calibration"
      default = 96
      restart = true
    }
    setting "factory.cold_blue" {
      about   = "Blue gain for white at 9500 K (PRE2B)."
      bits    = "0F"
      access  = "calibration"
      default = 32
      restart = true
    }
    setting "factory.green_limit" {
      about   = "Limit of the ATW's gains toward green (AWBAJST1)."
      bits    = "10"
      access  = "calibration"
      default = 24
    }
    setting "factory.magenta_limit" {
      about   = "Limit of the ATW's gains toward magenta (AWBAJST2)."
      bits    = "11"
      access  = "calibration"
      default = 28
    }
    setting "factory.frame_red_offset" {
      about   = "Widens the ATW's range along (R-B)/G (AWBAJST3)."
      bits    = "12"
      access  = "calibration"
      default = 0
      range   = [-128, 127]
    }
    setting "factory.frame_green_offset" {
      about   = "Widens the ATW's range along (R+B-2G)/G (AWBAJST4)."
      bits    = "13"
      access  = "calibration"
      default = 0
      range   = [-128, 127]
    }
    setting "factory.warmest_blue" {
      about   = "Blue gain for white at 2500 K (BLOGAIN)."
      bits    = "14"
      access  = "calibration"
      default = 70
      restart = true
    }
    setting "factory.luminance_slice" {
      about   = "Level that divides middle from bright parts in the ATW (INTSLICE)."
      bits    = "15"
      access  = "calibration"
      default = 128
      range   = [4, 208]
    }
  }

  # TIMING
  zone "cat7" {
    last         = "10"
    live         = "7"
    undocumented = "01-10"

    setting "window.selected" {
      about   = "Window selector WINDSEL. The notes give no meaning for its values."
      bits    = "01.1-0"
      default = 0
    }
    setting "window.marker" {
      about   = "Window marker WINDMK. The notes give no meaning for its values."
      bits    = "01.2"
      default = false
    }
    setting "blemish.marker" {
      about   = "Shows where the blemish points are instead of correcting them (DEFMK)."
      bits    = "01.3"
      default = false
    }
    setting "window.sync_marker" {
      about   = "Marker SVHMK. The notes give no meaning for its values."
      bits    = "01.4"
      default = false
    }
    setting "window.left" {
      about   = "Left edge of the center window on a grid of 15 (W3STAH)."
      bits    = "02.3-0"
      default = 5
    }
    setting "window.width" {
      about   = "Width of the center window on a grid of 15 (W3WIDH)."
      bits    = "02.7-4"
      default = 5
    }
    setting "window.top" {
      about   = "Upper edge of the center window on a grid of 15 (W3STAV)."
      bits    = "03.3-0"
      default = 4
    }
    setting "window.height" {
      about   = "Height of the center window on a grid of 15 (W3WIDV)."
      bits    = "03.7-4"
      default = 7
    }
    setting "timing.adc_delay" {
      about   = "Timing trim ADCKDLY. The notes give no meaning for its values."
      bits    = "04.5-4"
      default = 2
    }
    setting "video.subcarrier_offset" {
      about   = "Adds PAL's 25 Hz to the subcarrier (OFFSET25)."
      bits    = "04.7"
      default = false
      when    = { "video.standard" = "pal" }
    }
    setting "timing.xsh_delay" {
      about   = "Timing trim DLYXSH. The notes give no meaning for its values."
      bits    = "05.1-0"
      default = 0
    }
    setting "timing.xsh_duty" {
      about   = "Timing trim DTYXSH. The notes give no meaning for its values."
      bits    = "05.3-2"
      default = 0
    }
    setting "timing.xrs_delay" {
      about   = "Timing trim DLYXRS. The notes give no meaning for its values."
      bits    = "05.5-4"
      default = 0
    }
    setting "timing.xrs_duty" {
      about   = "Timing trim DTYXRS. The notes give no meaning for its values."
      bits    = "05.7-6"
      default = 0
    }
    setting "sync.phase" {
      about       = "Vertical phase in line lock (SFTVL, SFTVM)."
      bits        = "09 0A.2"
      range       = [1, 261]
      unit        = "lines"
      default     = 1
      overwritten = true
      when        = { "sync.mode" = "external" }
      variant {
        when  = { "video.standard" = "pal" }
        range = [1, 311]
      }
    }
    setting "sync.phase_interval" {
      about   = "Time between the steps of a phase shift (SFTSPED)."
      bits    = "0A.6-4"
      range   = [1, 8]
      zero    = -1
      unit    = "fields"
      default = 1
    }
    setting "blemish[].x" {
      about   = "Column of this defective pixel; 0 is none (DEF1H, DEF2H)."
      bits    = "0B 0D.1-0"
      access  = "calibration"
      keys    = "1-2"
      stride  = 3
      range   = [0, 0, 111, 605]
      default = 0
      restart = true
      variant {
        when  = { "video.standard" = "pal" }
        range = [0, 0, 119, 605]
      }
    }
    setting "blemish[].y" {
      about   = "Row of this defective pixel; 0 is none (DEF1V, DEF2V)."
      bits    = "0C 0D.3-2"
      access  = "calibration"
      keys    = "1-2"
      stride  = 3
      range   = [0, 0, 17, 257]
      default = 0
      restart = true
      variant {
        when  = { "video.standard" = "pal" }
        range = [0, 0, 22, 308]
      }
    }
    setting "blemish[].wide" {
      about   = "The defect is two pixels wide (DEF1L, DEF2L)."
      bits    = "0D.4"
      access  = "calibration"
      keys    = "1-2"
      stride  = 3
      default = false
      restart = true
    }
  }

  # EXTCON
  zone "cat9" {
    last         = "14"
    live         = "9"
    undocumented = "01-14"
    prohibited   = { "05-09" = "working gains and slice levels of the white balance" }

    setting "timing.drive_1" {
      about   = "Timing trim DRSL1. The notes give no meaning for its values."
      bits    = "0C.6-4"
      default = 1
    }
    setting "video.id_inverted" {
      about   = "Inverts the color line ID: off for NTSC, on for PAL (IDINV)."
      bits    = "0D.7"
      default = false
    }
    setting "sync.mixer_clock" {
      about   = "Clock of the Y/C mixer; the faster one suits line lock (PLLSW)."
      bits    = "0E.4"
      values  = ["19mhz", "38mhz"]
      default = "19mhz"
    }
    setting "timing.drive_2" {
      about   = "Timing trim DRSL2. The notes give no meaning for its values."
      bits    = "0E.7-5"
      default = 1
    }
    setting "timing.y_delay" {
      about   = "Timing trim YDLY. The notes give no meaning for its values."
      bits    = "0F.1-0"
      default = 0
    }
    setting "timing.c_delay" {
      about   = "Timing trim CDLY. The notes give no meaning for its values."
      bits    = "0F.3-2"
      default = 0
    }
    setting "timing.digital_y_delay" {
      about   = "Timing trim YDDLY. The notes give no meaning for its values."
      bits    = "0F.5-4"
      default = 0
    }
    setting "timing.digital_c_delay" {
      about   = "Timing trim CDDLY. The notes give no meaning for its values."
      bits    = "0F.7-6"
      default = 0
    }
    setting "matrix.red_from_y" {
      about       = "Share of luminance in separating red (RMATY)."
      bits        = "10"
      default     = 45
      overwritten = true
    }
    setting "matrix.red_from_c" {
      about       = "Share of chroma in separating red (RMATC)."
      bits        = "11"
      range       = [-128, 127]
      default     = 0
      overwritten = true
    }
    setting "matrix.blue_from_y" {
      about       = "Share of luminance in separating blue (BMATY)."
      bits        = "12"
      default     = 69
      overwritten = true
    }
    setting "matrix.blue_from_c" {
      about       = "Share of chroma in separating blue (BMATC)."
      bits        = "13"
      range       = [-128, 127]
      default     = -69
      overwritten = true
    }
    setting "timing.drive_3" {
      about   = "Timing trim DRSL3. The notes give no meaning for its values."
      bits    = "14.4-2"
      default = 1
    }
    setting "timing.drive_4" {
      about   = "Timing trim DRSL4. The notes give no meaning for its values."
      bits    = "14.7-5"
      default = 1
    }
  }

  # Table 4.3-1.
  rule {
    never = { "video.standard" = "pal", "video.id_inverted" = false }
    why   = "PAL needs the color line ID inverted: declare both."
  }
  rule {
    never = { "video.standard" = "ntsc", "video.id_inverted" = true }
    why   = "Only PAL inverts the color line ID: declare both."
  }
  # Section 9.1.8.
  rule {
    never = { "sync.mode" = "external", "sync.comparator" = false }
    why   = "Line lock needs the phase comparator."
  }
  # Section 8.2.
  rule {
    never = { "sync.shifted_vd" = true, "sync.s0" = "hd" }
    why   = "A pin puts out HD only without the shift."
  }
  rule {
    never = { "sync.shifted_vd" = true, "sync.s1" = "hd", "sync.mode" = "internal" }
    why   = "A pin puts out HD only without the shift."
  }
  rule {
    never = { "sync.shifted_vd" = true, "sync.s2" = "hd" }
    why   = "A pin puts out HD only without the shift."
  }

  # Tables 4.3-1: PAL has its own burst level and chroma gains.
  warning {
    when = { "video.standard" = "pal", "color.burst_level" = 18 }
    why  = "That is NTSC's burst level. For PAL, declare color.burst_level = 19."
  }
  warning {
    when = [{ "video.standard" = "pal", "color.red_gain" = 47 }, { "video.standard" = "pal", "color.blue_gain" = 28 }]
    why  = "NTSC's chroma gains are 47 and 28. For PAL, Sony suggests color.red_gain = 24 and color.blue_gain = 14."
  }
  warning {
    when    = { "video.standard" = "pal" }
    changed = true
    unless  = ["color.red_gain", "color.blue_gain"]
    why     = "The chroma gains cannot be read, and are probably still NTSC's. For PAL, Sony suggests color.red_gain = 24 and color.blue_gain = 14."
  }
  # Section 8.4.1.
  warning {
    settings = ["sensor.size"]
    stored   = true
    why      = "It has no effect on a camera that has an EEPROM. Declare the CCD's four matrix settings instead."
  }
  # Section 8.5.
  warning {
    sum   = ["window.left", "window.width"]
    limit = 15
    why   = "The center window runs past the right edge of its grid, which is 15 wide."
  }
  warning {
    sum   = ["window.top", "window.height"]
    limit = 15
    why   = "The center window runs past the lower edge of its grid, which is 15 high."
  }
  # Sections 8.6.15 and 8.7.12.
  warning {
    settings = ["sensor.no_ir_filter", "matrix.red_from_y", "matrix.red_from_c", "matrix.blue_from_y", "matrix.blue_from_c"]
    changed  = true
    unless   = ["factory.warm_red", "factory.warm_blue"]
    why      = "The automatic white balance may then go wrong, until the pre-white balance is adjusted again."
  }
  # Section 8.8.3. Its figure is lost, and its text gives one point: a gain.min of 51 is an AGC level of 170.
  warning {
    when = { "gain.five_volt_converter" = false, "gain.min" = { at_least = 51 }, "chroma_suppress.gain_start" = { at_most = 170 } }
    why  = "Color is then suppressed even at the lowest gain. Raise chroma_suppress.gain_start above 170."
  }
  warning {
    when = { "gain.five_volt_converter" = false, "gain.min" = { at_least = 51 }, "sharpness.gain_suppress_start" = { at_most = 170 } }
    why  = "The aperture is then suppressed even at the lowest gain. Raise sharpness.gain_suppress_start above 170."
  }
  # Section 10.1.3.
  warning {
    when   = { "blemish.marker" = true }
    stored = true
    why    = "Once it is stored, the camera always shows the markers and corrects no blemish. Use persist = false to look at them."
  }

  # Section 8.1: the bits of its target that each pattern number of a pin drives.
  pins {
    override = "control.ignore_pins"
    patterns = [1, 2, 4, 8, 16, 32, 64, 128, 3, 12, 48, 192, 7, 112, 15, 240, 255]
  }

  # Section 8.7.2: the chip stores the white that a push has found.
  side_store {
    from = { "white_balance.mode" = "push" }
    to   = { "white_balance.mode" = "hold" }
  }
  side_store {
    to = { "white_balance.mode" = "push", "white_balance.push_trigger" = true }
  }
}
