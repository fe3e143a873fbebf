package hitachi

import (
	"fmt"
	"strings"
	"testing"
)

func FuzzReply(f *testing.F) {
	f.Add([]byte("\x06\x02\x02020900\x03CF"))
	f.Add([]byte("\x02FF0700\x03A7\x06\x02ff0700\x0367"))
	f.Fuzz(func(t *testing.T, input []byte) {
		d, ok := findAnswer(input)
		if !ok {
			return
		}
		digits, sum := fmt.Sprintf("%X", d), byte(0x02+0x03)
		for _, b := range []byte(digits) {
			sum += b
		}
		_, rest, _ := strings.Cut(string(input), "\x06")
		if !strings.Contains(rest, fmt.Sprintf("\x02%s\x03%02X", digits, sum^0xFF)) {
			t.Fatalf("found % X, which no ACK is followed by", d)
		}
	})
}
