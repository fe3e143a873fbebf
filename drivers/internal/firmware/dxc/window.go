package dxc

// window is the progress of an 89 command and its coordinates.
type window struct {
	base    int // balanceWindow, exposureWindow, colorTarget, or 0
	corners []int
	// last may come again, if its echo was lost.
	last command
}

// leaveWindow notes a command that is no part of a window sequence.
func (c *Camera) leaveWindow(text string) {
	if c.window.base == colorTarget || len(c.window.corners) > 0 {
		c.b.Violate("%s: came inside a window sequence", text)
	}
	c.window = window{}
}

func (c *Camera) runWindow(cmd command, text string) string {
	w := &c.window
	if cmd == w.last {
		return ""
	}
	corner, color := cmd.prefix-firstCorner, w.base == colorTarget
	switch {
	case cmd.prefix == windowMode:
		return c.selectWindow(cmd, text)
	case color && cmd == command{0x8C, 0}: // cancel
		*w = window{}
	case color && cmd == command{0x8D, 0} && len(w.corners) != 1: // confirm
		c.placeWindow(w.corners)
		*w = window{}
	case w.base != 0 && corner == 0:
		w.corners = []int{cmd.data}
	case w.base == 0 || corner != len(w.corners) || color && corner > 1:
		c.b.Violate("%s: out of order in a window sequence", text)
	default:
		if w.corners = append(w.corners, cmd.data); cmd.prefix == lastCorner {
			c.placeWindow(w.corners)
			w.corners = nil
		}
	}
	w.last = cmd
	return ""
}

func (c *Camera) selectWindow(cmd command, text string) string {
	switch cmd.data {
	case 0x00, 0x01, 0x10, 0x11, 0x21:
		base := windowMode<<8 | cmd.data&0xF0
		if base != c.window.base { // starting the same window again is a recovery
			c.leaveWindow(text)
		}
		c.window = window{base: base}
	case 0x30, 0x31:
		if c.window.base != colorTarget {
			c.b.Violate("%s: the zebra belongs to a color window sequence", text)
		}
	default:
		return errData
	}
	return ""
}

// placeWindow takes x and y of the upper left corner and, unless it is the color
// target, of the lower right. The camera itself checks nothing.
func (c *Camera) placeWindow(corners []int) {
	low, high := [2]int{8, 10}, [2]int{109, 174}
	if c.pal {
		low, high = [2]int{13, 13}, [2]int{133, 173}
	}
	least := [2]int{10, 10}
	if c.window.base == balanceWindow {
		least = [2]int{24, 14}
	}
	for i, v := range corners {
		axis := i % 2
		if v < low[axis] || v > high[axis] || i >= 2 && v-corners[axis]+1 < least[axis] {
			c.b.Violate("window %04X: coordinate %d of %v is out of range", c.window.base, i+1, corners)
		}
		c.set(c.window.base+0xA+i, v)
	}
}
