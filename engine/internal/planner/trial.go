package planner

import "github.com/camform/camform/schema"

// Trial is what a plan must know besides, when values are tried live on a
// connection that stays open. The zero Trial is that of every other plan.
type Trial struct {
	// Holds keeps an SS-11RM's controller stopped, so that the values that it overwrites can be tried too.
	Holds bool
	// MayStore allows a change at which the camera writes its EEPROM by itself.
	MayStore bool
	// Adjusting says that the adjustment which the ledger has as unfinished is the one under way.
	Adjusting bool
	// Sent are the unreadable values that this connection has sent, and need not send again.
	Sent map[*schema.Setting]schema.Pattern
}
