package ss11

import (
	"bytes"
	"errors"
	"testing"

	"github.com/camform/camform/drivers/internal/driver"
)

func FuzzReply(f *testing.F) {
	f.Add([]byte{4, 0x26, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0})
	f.Add(bytes.Repeat([]byte{0xF4}, frameSize))
	f.Add(linkCheck.padded())
	f.Fuzz(func(t *testing.T, rx []byte) {
		r, err := parseReply(linkCheck.padded(), rx)
		if (err == nil) != (len(rx) == frameSize) {
			t.Fatalf("% X gives %v", rx, err)
		}
		if err == nil && errors.Is(r.failure("a frame"), driver.ErrRefused) != (rx[0] >= 0xF0 && rx[0] <= 0xF4) {
			t.Errorf("% X gives %v", rx, r.failure("a frame"))
		}
	})
}
