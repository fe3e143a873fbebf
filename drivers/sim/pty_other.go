//go:build !linux && !darwin

package sim

import (
	"context"
	"fmt"
	"runtime"
)

// ServePTY fails: this system has no pseudo-terminals.
func (c *Camera) ServePTY(context.Context, bool, func(device string)) error {
	return fmt.Errorf("%s has no pseudo-terminals; serve the simulated %s on a TCP port instead", runtime.GOOS, c.model)
}
