//go:build wine

package main

// tuneOnWindows checks the keys by their effect. Wine 8's console takes escape
// sequences for text, so what the screen shows cannot be judged here.
func tuneOnWindows(s station) {
	s.declare("stc-hd133dv", "sim://c", contrast)
	s.exe("tune", "c").startOnTerminal().expect("DECLARED").typeOnConsole("/image.contrast\r100\r>kq").wait(0)
	s.wantInFile("main.hcl", "contrast = 116")
	s.run(0, "get", "c", "image.contrast").expect("116")
}
