package link

import (
	"strings"

	"go.bug.st/serial/enumerator"
)

func systemPorts() ([]PortInfo, error) {
	found, err := enumerator.GetDetailedPortsList()
	ports := make([]PortInfo, len(found))
	for i, p := range found {
		ports[i] = PortInfo{
			Device:      p.Name,
			USBSerial:   p.SerialNumber,
			VendorID:    strings.ToLower(p.VID),
			ProductID:   strings.ToLower(p.PID),
			Description: p.Product,
		}
	}
	return ports, err
}
