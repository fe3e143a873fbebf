package view

import (
	"fmt"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/camform/camform/engine"
)

const (
	// quietFor is how long work may take before its progress is shown.
	quietFor = time.Second
	tick     = 200 * time.Millisecond
	// plainEvery spaces the lines that stand in for a status line off a terminal.
	plainEvery = 5 * time.Second
)

// Progress shows on Err what the cameras are doing and about how long it will
// take. The zero value is idle, and ignores reports.
type Progress struct {
	mu          sync.Mutex
	total, done int
	active      map[string]task
	// onDone, if set, is told of each camera that is finished.
	onDone func(camera string)
}

// task is one camera's phase. Its end is zero where that is unknown.
type task struct {
	phase engine.Phase
	end   time.Time
}

// Report is for engine.Options.Progress.
func (p *Progress) Report(event engine.Progress) {
	if event.Phase == engine.Done && p.onDone != nil {
		p.onDone(event.Camera)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.active == nil:
	case event.Phase == engine.Done:
		delete(p.active, event.Camera)
		p.done++
	default:
		p.active[event.Camera] = task{event.Phase, time.Now().Add(event.Expected)}
	}
}

// Watch shows the progress of work on some cameras, until stop is called.
func (c *Console) Watch(p *Progress, cameras int) (stop func()) {
	p.reset(cameras, map[string]task{})
	quit := make(chan struct{})
	var shown sync.WaitGroup
	shown.Go(func() {
		ticker := time.NewTicker(tick)
		defer ticker.Stop()
		began, last := time.Now(), time.Time{}
		for {
			select {
			case <-quit:
				return
			case now := <-ticker.C:
				line, left := p.describe(now)
				switch {
				case line == "" || now.Sub(began)+left < quietFor:
				case c.Err.ansi():
					c.setStatus(line)
				case now.Sub(last) >= plainEvery:
					c.Err.Printf("%s", line)
					last = now
				}
			}
		}
	})
	return func() {
		close(quit)
		shown.Wait()
		p.reset(0, nil)
		c.setStatus("")
	}
}

func (p *Progress) reset(total int, active map[string]task) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.total, p.done, p.active = total, 0, active
}

// describe speaks of the camera that will take longest.
func (p *Progress) describe(now time.Time) (line string, left time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var slowest task
	for name, t := range p.active {
		if t.end.After(slowest.end) {
			slowest, line = t, fmt.Sprintf("%s: %s", Printable(name), t.phase)
		}
	}
	if line == "" {
		return "", 0
	}
	if p.total > 1 {
		line = fmt.Sprintf("%s of %s done; %s", Number(p.done), Count(p.total, "camera"), line)
	}
	if left = slowest.end.Sub(now); left < 0 {
		return fmt.Sprintf("%s, waiting for the camera (%.0f s)", line, max(1, -left.Seconds())), 0
	}
	// The cameras that wait their turn follow in rounds like this one.
	rounds := (max(0, p.total-p.done-1)) / len(p.active)
	left *= time.Duration(rounds + 1)
	return fmt.Sprintf("%s, about %.0f s left", line, max(1, left.Seconds())), left
}

func (c *Console) setStatus(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.showStatus(line)
}

// showStatus replaces the status line. The caller holds c.mu.
func (c *Console) showStatus(line string) {
	if line == c.status {
		return
	}
	c.status = line
	// A line that wraps could not be erased.
	if room, _, err := term.GetSize(int(c.Err.file.Fd())); err == nil && room > 0 && width(line) >= room {
		line = string([]rune(line)[:room-1])
	}
	_, _ = c.Err.file.WriteString("\r\x1b[K" + line)
}
