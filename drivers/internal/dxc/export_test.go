package dxc

import (
	"strings"
	"time"
)

// Camera lets the tests reach all of the driver's methods.
type Camera = camera

// Greets reports whether the next word on the line is the camera's OKAY, or its end.
func (c *camera) Greets(now time.Time) bool {
	word, _ := c.wire.await(now.Add(okayWait), func(string) bool { return true })
	return word != "" && strings.HasSuffix(wordOkay, word)
}
