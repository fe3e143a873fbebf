//go:build unix && !linux

package link

// setLowLatency changes nothing. On macOS the delay is set in the adapter's driver.
func setLowLatency(int, bool) (changed bool) { return false }
