package engine_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// A test station declares a camera, looks at the plan and applies it.
// config.Load gives the same Config from HCL files.
func Example() {
	ctx := context.Background()
	stateDir, err := os.MkdirTemp("", "camform")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(stateDir)

	model, err := schema.Builtin("stc-hd133dv")
	if err != nil {
		log.Panic(err)
	}
	cfg := &config.Config{Cameras: []config.Camera{{
		Name: "left", Model: model, Port: "sim://bench", Unit: "A10442",
		Settings: []config.Setting{
			{Path: "exposure.mode", Value: schema.Text("fixed")},
			{Path: "exposure.time", Value: schema.Text("1/240s")},
		},
	}}}

	e, err := engine.Open(ctx, engine.Options{StateDir: stateDir})
	if err != nil {
		log.Panic(err)
	}
	defer e.Close()

	plan := e.Plan(ctx, cfg)
	for _, change := range plan.Cameras[0].Changes {
		fmt.Println(change.Setting, change.Target, change.From, "->", change.To)
	}
	result := e.Apply(ctx, plan)
	if err := result.Err(); err != nil {
		log.Panic(err)
	}
	fmt.Println(result.Cameras[0].Status, "with", result.Cameras[0].Stores, "EEPROM writes")
	fmt.Println(e.Plan(ctx, cfg).Cameras[0].Status)
	// Output:
	// exposure.mode live auto -> fixed
	// exposure.mode stored auto -> fixed
	// exposure.time live 1/60s -> 1/240s
	// exposure.time stored 1/60s -> 1/240s
	// applied with 2 EEPROM writes
	// in_sync
}
