package sentech

import (
	"bytes"
	"testing"
)

func FuzzFrames(f *testing.F) {
	f.Add([]byte{0x02, 0x02, 0x49, 0x00, 0x04, 0x50, 0x10, 0x10, 0x23, 0xE0, 0x03})
	f.Add([]byte{0x02, 0xFF, 0x00, 0x02, 0x03, 0x00, 0x04, 0x03})
	write := family49.writeRequest(0x50, 0x10, []byte{0x23})
	f.Fuzz(func(t *testing.T, input []byte) {
		for found := range frames(input) {
			if !bytes.Contains(input, found.encode()) {
				t.Fatalf("found %v, which is not in the input", found)
			}
		}
		if m := judge(write, input); m.dropped && (len(input)%8 != 0 || input[1] != 0xFF) {
			t.Fatalf("more than error frames prove that a write was dropped: %v", m)
		}
	})
}
