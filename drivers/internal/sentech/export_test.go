package sentech

// Camera lets the tests reach all of the driver's methods.
type Camera = camera

// Render49 returns the display commands of a screen, for an AF56.
var Render49 = family49.render

// RowFrame returns the frame that shows some characters in a row, without the
// end mark, which it returns too.
func RowFrame(hd133 bool, row uint16, codes []uint16) ([]byte, byte) {
	f := family49
	if hd133 {
		f = family4A
	}
	s := f.newScript(0b110)
	s.text(row, 0, codes, 0)
	data := s.parts[0]
	return frame{commandDisplay, true, data[:len(data)-1]}.encode(), data[len(data)-1]
}

// SkipSearch has the driver take its camera as found.
func (c *camera) SkipSearch() { c.found = true }
