package cli

// onPowerSignal does nothing, since Windows has no signal to spare.
func onPowerSignal(func()) {}
