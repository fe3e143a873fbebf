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

// A test station keeps the camera open while it measures and tries values.
func ExampleSession() {
	ctx := context.Background()
	stateDir, err := os.MkdirTemp("", "camform")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(stateDir)
	e, err := engine.Open(ctx, engine.Options{StateDir: stateDir})
	if err != nil {
		log.Panic(err)
	}
	defer e.Close()

	model, err := schema.Builtin("stc-af56")
	if err != nil {
		log.Panic(err)
	}
	session, err := e.Connect(ctx, config.Camera{Name: "bench", Model: model, Port: "sim://bench"}, config.Policy{})
	if err != nil {
		log.Panic(err)
	}
	defer session.Close()

	if result := session.Set(ctx, engine.SetOptions{}, config.Setting{Path: "image.contrast", Value: schema.Number(150)}); result.Err != nil {
		log.Panic(result.Err)
	}
	states, err := session.Get(ctx, "image.contrast")
	if err != nil {
		log.Panic(err)
	}
	contrast, _ := states[0].Number()
	fmt.Println("live", contrast, "stored", states[0].Stored)

	measured, err := session.Run(ctx, "external.zoom_voltage")
	if err != nil {
		log.Panic(err)
	}
	fmt.Printf("%s in %s\n", measured.Readings[0].Name, measured.Readings[0].Unit)
	// Output:
	// live 150 stored 128
	// zoom_voltage in V
}
