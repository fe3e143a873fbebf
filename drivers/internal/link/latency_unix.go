//go:build unix && !linux

package link

// setLowLatency changes nothing. On macOS the delay is set in the adapter's driver.
func setLowLatency(int, bool) (changed bool) { return false }

func latencyCure(string) string {
	return "If that is an FTDI adapter, set the latency timer of its driver to 1 ms."
}
