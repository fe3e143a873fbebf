//go:build !linux && !darwin && !windows

package store

// isOnNetwork cannot tell on this system.
func isOnNetwork(string) bool { return false }
