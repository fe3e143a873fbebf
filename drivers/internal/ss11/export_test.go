package ss11

import "github.com/camform/camform/drivers/internal/link"

// Camera lets the tests reach all of the driver's methods.
type Camera = camera

// SetBus moves the driver to another link.
func (c *camera) SetBus(bus link.Bus) { c.wire.Bus = bus }
