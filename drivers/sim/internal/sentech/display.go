// Package sentech has the types behind sim.Display. They are a part of the
// released API, import path included, while the firmware's own may change.
package sentech

// Display is the on-screen text. Numbers are the codes of the manuals.
type Display struct {
	On        bool
	BlinkRate int // 0 off, 1 2 Hz, 2 1 Hz, 3 0.5 Hz
	Rows      [12]Row

	// The rest exists on the STC-HD133DV only.
	BackgroundColor int // 0 black, 1 blue, 2 green, 3 cyan, 4 red, 5 magenta, 6 yellow, 7 white
	WhiteOutline    bool
	RGB, Vc1        Layer
	Reverse         bool
	BlueBack        bool
	WhiteBack       bool // the blue back is white
	Mirror          bool // blinking characters are mirrored instead
	ReverseWhite    bool
	LowStart        bool // the text starts at line 9, not 3
}

// Row is one line of text.
type Row struct {
	// Text has a space for each blank but the trailing ones, and ? for an undocumented code.
	Text          string
	Blink         [28]bool
	Width, Height int // 1 to 4
}

// Layer is one of the display chip's two outputs.
type Layer struct {
	On         bool
	Background int // 0 none, 1 outlined, 3 solid
	Outline    bool
}
