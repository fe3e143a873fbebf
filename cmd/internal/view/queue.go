package view

import (
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

// InOrder returns a function for Engine.Converge that shows plans in the order of
// the cameras, whichever answers first. A plan waits only for those before it,
// and a camera that progress reports as done without a plan is passed over.
func (p *PlanPrinter) InOrder(cameras []config.Camera, progress *Progress) func(engine.CameraPlan) {
	// The engine's calls never overlap, so these need no lock.
	plans := map[string]*engine.CameraPlan{}
	done := map[string]bool{}
	showReady := func() {
		for ; len(cameras) > 0; cameras = cameras[1:] {
			if name := cameras[0].Name; plans[name] != nil {
				p.Camera(*plans[name])
			} else if !done[name] {
				return
			}
		}
	}
	progress.onDone = func(camera string) {
		done[camera] = true
		showReady()
	}
	return func(c engine.CameraPlan) {
		plans[c.Name] = &c
		showReady()
	}
}
