package engine

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

// DefaultStateDir returns CAMFORM_STATE_DIR, or else camform's folder among
// the user's state. Wear belongs to a unit, not to a configuration, so there
// is one such folder for each user.
func DefaultStateDir() (string, error) {
	if dir := os.Getenv("CAMFORM_STATE_DIR"); dir != "" {
		return dir, nil
	}
	var base string
	var err error
	switch xdg := os.Getenv("XDG_STATE_HOME"); {
	case runtime.GOOS == "windows":
		base, err = os.UserCacheDir() // LocalAppData, which does not roam
	case runtime.GOOS == "darwin":
		base, err = os.UserConfigDir()
	case filepath.IsAbs(xdg):
		base = xdg
	default:
		base, err = os.UserHomeDir()
		base = filepath.Join(base, ".local", "state")
	}
	if err != nil {
		return "", fmt.Errorf("there is no state folder (%w): set CAMFORM_STATE_DIR", err)
	}
	return filepath.Join(base, "camform"), nil
}
