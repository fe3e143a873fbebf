//go:build windows && wine

// Desktop does to camform what a Windows desktop does, for the tests under Wine.
// It starts a program as its child, so under the name explorer.exe it stands for
// a shortcut:
//
//	desktop PROGRAM [ARGUMENT...]
//
// While the program runs, creating a file named ctrl-c in the current folder
// presses Ctrl-C, and one named close closes the program's console.
package main

import (
	"log"
	"os"
	"os/exec"
	"time"

	"golang.org/x/sys/windows"
)

func main() {
	child := exec.Command(os.Args[1], os.Args[2:]...)
	child.Stdin, child.Stdout, child.Stderr = os.Stdin, os.Stdout, os.Stderr
	if err := child.Start(); err != nil {
		log.Fatal(err)
	}
	go func() {
		for range time.Tick(10 * time.Millisecond) {
			if os.Remove("ctrl-c") == nil {
				deliver(child.Process, windows.CTRL_C_EVENT)
			}
			if os.Remove("close") == nil {
				deliver(child.Process, windows.CTRL_CLOSE_EVENT)
				time.Sleep(5 * time.Second)
				_ = child.Process.Kill()
			}
		}
	}()
	_ = child.Wait() // its exit code is passed on
	os.Exit(child.ProcessState.ExitCode())
}

// deliver sends a console event as Windows does, by starting a thread at
// CtrlRoutine in the process. No documented call sends the event for a close.
func deliver(process *os.Process, event uintptr) {
	routine := windows.NewLazySystemDLL("kernelbase.dll").NewProc("CtrlRoutine")
	start := windows.NewLazySystemDLL("kernel32.dll").NewProc("CreateRemoteThread")
	handle, err := windows.OpenProcess(windows.PROCESS_ALL_ACCESS, false, uint32(process.Pid))
	if err != nil {
		log.Fatal(err)
	}
	if thread, _, err := start.Call(uintptr(handle), 0, 0, routine.Addr(), event, 0, 0); thread == 0 {
		log.Fatal(err)
	}
}
