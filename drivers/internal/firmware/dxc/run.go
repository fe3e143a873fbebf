package dxc

import "time"

// balanceTime stands for the manual's "several seconds".
const balanceTime = 2 * time.Second

// run executes a known command. It returns an error reply, or "" for the echo.
func (c *Camera) run(cmd command, text string) string {
	high := c.shutter
	c.shutter = nil
	if high != nil && cmd.prefix != shutterHigh && cmd.prefix != shutterLow {
		c.b.Violate("%s: came between E3 and E4", text)
	}
	if cmd.prefix != whiteBalance && cmd.prefix != blackBalance {
		c.b.Writes++
	}
	if !cmd.inWindow() {
		c.leaveWindow(text)
	}
	switch {
	case c.barred(cmd) && c.Adapter && cmd.prefix == switches:
		return errSwitch
	case c.barred(cmd):
		return errMode
	case cmd.inWindow():
		return c.runWindow(cmd, text)
	}
	switch cmd.prefix {
	case whiteBalance:
		c.b.After("balance", balanceTime, func() { c.say(c.WhiteResult) })
	case blackBalance:
		c.b.After("balance", balanceTime, func() { c.say(c.BlackResult) })
	case shutterHigh:
		c.shutter = &cmd
	case shutterLow:
		return c.runShutter(high, cmd, text)
	case saveFile, activeFile, loadFile:
		return c.runFile(cmd)
	case switches:
		return c.runSwitch(cmd.data)
	default:
		return c.runSetting(cmd, text)
	}
	return ""
}

// barred holds the mode rules that section 3-2-2 states.
func (c *Camera) barred(cmd command) bool {
	mode := c.get(balanceMode)
	tracking := mode == atwNormal || mode == atwWide
	switch cmd.prefix {
	case whiteBalance:
		return mode != awb
	case switches:
		return 3 <= cmd.data && cmd.data <= 6 && c.get(trigger) == 0
	case dsubVideo, connector:
		return c.Adapter
	case dsubSync:
		return c.Adapter && cmd.data == 0
	case balanceArea:
		return c.Adapter && !tracking
	case windowMode:
		return c.Adapter && !tracking && cmd.data>>4 == 0
	}
	return false
}

func (c *Camera) runSetting(cmd command, text string) string {
	f := settings[cmd.prefix]
	if cmd.prefix == redPaint || cmd.prefix == bluePaint {
		switch c.get(balanceMode) {
		case awb:
			f = between(0x80, 0x1C, 0xE4)
		case atwNormal, atwWide:
			f = trim
		}
	}
	if !f.Allows(cmd.data) {
		if cmd.prefix == colorBars {
			c.b.Violate("%s: sets forbidden bits", text)
		}
		return errData
	}
	c.set(cmd.prefix, cmd.data)
	if cmd == (command{detail, 0}) {
		c.set(detailTarget, 0)
	}
	if cmd.prefix == matrix && cmd.data&matrixOff != 0 {
		c.set(matrixTarget, 0)
	}
	return ""
}

func (c *Camera) runSwitch(data int) string {
	switch data {
	case 0x3, 0x4, 0x5, 0x6:
		c.set(dsubSync, data)
	case 0xA, 0xB:
		c.set(detailTarget, 0xB-data)
	case 0xC, 0xD:
		c.set(matrixTarget, 0xD-data)
	default:
		return errData
	}
	return ""
}

// runShutter judges E3 and E4 together. The camera takes some values whose
// effect is not guaranteed; those are violations.
func (c *Camera) runShutter(high *command, low command, text string) string {
	if high == nil {
		c.b.Violate("%s: E4 came without its E3", text)
		return ""
	}
	const off, step, variable, ccdIris = 0, 1, 2, 3
	mode, sub, n := high.data>>5, high.data>>3&3, high.data&7<<8|low.data
	var taken, guaranteed bool
	switch {
	case mode == off, mode == ccdIris && n <= 8, mode == step && sub == 1 && n <= 11:
		taken, guaranteed = true, true
	case mode == step && sub == 0:
		taken, guaranteed = n >= 1, n <= 4
	case mode == variable && sub == 0:
		taken, guaranteed = n >= 1, n <= 14
	case mode == variable && sub == 1:
		guaranteed = n <= 262 || c.pal && n <= 312
		taken = guaranteed || c.Adapter && n <= 312
	}
	if !taken {
		return errData
	}
	if !guaranteed {
		c.b.Violate("E3%02X %s: the shutter value is out of range", high.data, text)
	}
	c.set(shutterHigh, high.data)
	c.set(shutterLow, low.data)
	return ""
}
