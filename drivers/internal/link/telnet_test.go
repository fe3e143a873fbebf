package link

import (
	"bytes"
	"reflect"
	"testing"
)

// telnetSample has data, an escaped FF, DO 44, a no-op, and a baud answer of 255.
var telnetSample = []byte{'a', 255, 255, 255, 253, 44, 255, 241, 255, 250, 44, 101, 0, 0, 0, 255, 255, 255, 240, '\r', 0}

func TestTelnetDecoder(t *testing.T) {
	data, commands := new(telnetDecoder).decode(telnetSample)
	want := []telnetCommand{{253, []byte{44}}, {250, []byte{44, 101, 0, 0, 0, 255}}}
	if string(data) != "a\xff\r\x00" || !reflect.DeepEqual(commands, want) {
		t.Errorf("got %q and %v", data, commands)
	}
}

func FuzzTelnetDecoder(f *testing.F) {
	f.Add(telnetSample)
	f.Add([]byte{255, 250, 255, 240, 255, 250, 1, 255, 251, 255})
	f.Add(append(append([]byte{255, 250}, make([]byte, 200)...), 255, 240))
	f.Fuzz(func(t *testing.T, wire []byte) {
		data, commands := new(telnetDecoder).decode(wire)
		var d telnetDecoder
		var cutData []byte
		var cutCommands []telnetCommand
		for i := range wire {
			p, c := d.decode(wire[i : i+1])
			cutData, cutCommands = append(cutData, p...), append(cutCommands, c...)
		}
		if !bytes.Equal(data, cutData) || !reflect.DeepEqual(commands, cutCommands) {
			t.Error("the result depends on where reads are cut")
		}
		for _, c := range commands {
			if len(c.body) == 0 || len(c.body) > maxSubnegotiation {
				t.Errorf("a command has %d bytes", len(c.body))
			}
		}
		if data, commands = new(telnetDecoder).decode(telnetEscape(wire)); !bytes.Equal(data, wire) || commands != nil {
			t.Error("escaped data does not come back")
		}
	})
}
