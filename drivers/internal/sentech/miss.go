package sentech

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/camform/camform/drivers/internal/driver"
)

// miss is an exchange that did not get its answer.
type miss struct {
	kind    error
	message string
	code    errorCode // if the camera sent one
	// familiar is set if the input looks like this protocol, so the baud rate is right.
	familiar bool
	// dropped is set if the camera certainly did not run the request.
	dropped bool
	// final is set if no other try or baud rate can help.
	final bool
}

func (m *miss) Error() string { return m.message }
func (m *miss) Unwrap() error { return m.kind }
func (m *miss) silent() bool  { return errors.Is(m.kind, driver.ErrSilent) }

// judge says what the input means, given that it lacks the answer to r and has no echo of r.
func judge(r request, input []byte) *miss {
	switch {
	case len(input) == 0:
		return &miss{kind: driver.ErrSilent, message: "the camera does not answer; check its power, the cable and the port"}
	case bytes.Contains(input, []byte("OKAY")):
		return &miss{kind: driver.ErrWrongModel, final: true, message: "the device on this port sends OKAY, " +
			"as a Sony DXC camera does; check the model and the port"}
	}
	m := &miss{
		kind:     driver.ErrGarbled,
		message:  fmt.Sprintf("the reply is damaged or of another protocol (% .16X); check the model, the baud rate and the cable", input),
		familiar: bytes.Contains(input, []byte{sof, r.command}) || input[len(input)-1] == eof,
	}
	for f := range frames(input) {
		switch {
		case f.command == commandError && len(f.data) == 2:
			m = refusal(errorCode(f.data[0]))
			// More input than the error may be what is left of an echo.
			m.dropped = m.code.dropsFrame() && len(bytes.ReplaceAll(input, f.encode(), nil)) == 0
		case f.command != r.command && isAccess(f.command) && isAccess(r.command):
			return &miss{kind: driver.ErrWrongModel, final: true, message: fmt.Sprintf(
				"the camera answers command %02X with %02X, so it is another Sentech model; check the model", r.command, f.command)}
		case r.write && f.command == r.command && bytes.HasPrefix(f.data, r.head):
			m.message = fmt.Sprintf("the camera echoed % X for % X; check the cable", f.data, r.data)
		}
	}
	return m
}

func isAccess(command byte) bool { return command == family49.command || command == family4A.command }

func refusal(code errorCode) *miss {
	m := &miss{kind: driver.ErrRefused, code: code, familiar: true}
	cure := "check the cable, or try a lower baud rate"
	switch code {
	case codeCommand:
		m.kind, cure = driver.ErrWrongModel, "it is probably another Sentech model, so check the model"
	case codeBusy:
		cure = "try again, or switch it off and on"
	case codeI2C:
		cure = "switch it off and on"
	}
	m.message = fmt.Sprintf("the camera reports %v; %s", code, cure)
	return m
}
