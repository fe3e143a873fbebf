package link

// latencyCure leaves it to the user, since the setting needs an administrator and outlasts the program.
func latencyCure(string) string {
	return "If that is an FTDI adapter, open the port in the Device Manager, and set Latency Timer to 1 ms under Port Settings, Advanced."
}
