package dxc

import (
	"bytes"
	"slices"
	"testing"
)

// FuzzScanner checks that the words depend on the bytes alone, and that no noise hides a reply.
func FuzzScanner(f *testing.F) {
	f.Add([]byte("OKAY\rV7.0\r\x02MERR\rE2"), 3)
	f.Fuzz(func(t *testing.T, noise []byte, cut int) {
		data := append(slices.Clone(noise), "E218\r"...)
		cut = min(max(cut, 0), len(data))
		var s scanner
		s.feed(data[:cut])
		s.feed(data[cut:])
		for line := range bytes.SplitSeq(data[:len(data)-1], []byte("\r")) {
			word, _ := s.next()
			if want := string(line[max(0, len(line)-4):]); word != want {
				t.Fatalf("got %q, want %q", word, want)
			}
			if digit, ok := family(word); ok && (digit < '1' || digit > '9' || commandPattern.MatchString(word)) {
				t.Errorf("%q is taken for a version", word)
			}
		}
	})
}
