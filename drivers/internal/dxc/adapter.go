package dxc

// BehindAdapter reports whether the handshake was answered by a CMA-D3.
func (c *camera) BehindAdapter() bool { return c.family == familyAdapter }
