//go:build linux

// Bare replays the bytes of a recorded run on a pseudo-terminal, and does nothing
// else. It is the fastest that any program could make the same exchanges.
package main

import (
	"encoding/json"
	"io"
	"log"
	"os"
	"syscall"
	"time"
)

// step is one write. The benchmark's type of the same name explains it.
type step struct {
	After      int
	Idle, Pace time.Duration
	Data       []byte
}

func main() {
	if err := replay(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func replay(device, script string) error {
	var steps []step
	text, err := os.ReadFile(script)
	if err == nil {
		err = json.Unmarshal(text, &steps)
	}
	if err != nil {
		return err
	}
	port, err := os.OpenFile(device, os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		return err
	}
	defer port.Close()
	received, sent := 0, time.Time{}
	for _, s := range steps {
		if err := port.SetReadDeadline(time.Now().Add(10 * time.Second)); err != nil {
			return err
		}
		if _, err := io.ReadFull(port, make([]byte, s.After-received)); err != nil {
			return err
		}
		received = s.After
		pause(max(s.Idle, s.Pace-time.Since(sent)))
		if _, err := port.Write(s.Data); err != nil {
			return err
		}
		sent = time.Now()
	}
	return nil
}

// pause is more exact than time.Sleep, which can be a millisecond late.
func pause(d time.Duration) {
	for left := syscall.NsecToTimespec(d.Nanoseconds()); d > 0 && syscall.Nanosleep(&left, &left) != nil; {
		continue // a signal cut it short
	}
}
