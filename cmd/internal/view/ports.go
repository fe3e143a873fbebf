package view

import (
	"cmp"

	"github.com/camform/camform/drivers"
)

type portJSON struct {
	Device      string `json:"device"`
	USBSerial   string `json:"usb_serial,omitempty"`
	VendorID    string `json:"vendor_id,omitempty"`
	ProductID   string `json:"product_id,omitempty"`
	Description string `json:"description,omitempty"`
	ByID        string `json:"by_id,omitempty"`
}

// Ports lists serial ports, each with the name that outlasts a renumbering.
func Ports(ports []drivers.PortInfo) Result {
	documents := make([]portJSON, len(ports))
	rows := [][]string{{"DEVICE", "LASTING NAME", "USB ID", "DESCRIPTION"}}
	for i, p := range ports {
		documents[i] = portJSON(p)
		lasting, id := cmp.Or(p.ByID, "-"), "-"
		if p.USBSerial != "" {
			lasting = "usb://" + p.USBSerial
		}
		if p.VendorID != "" {
			id = p.VendorID + ":" + p.ProductID
		}
		rows = append(rows, []string{p.Device, lasting, id, p.Description})
	}
	return struct {
		withText
		Ports []portJSON `json:"ports"`
	}{tableOr(rows, "No serial port was found. Plug the adapter in, or use sim://NAME for a simulated camera."), documents}
}
