package link

import "bytes"

// Telnet commands (RFC 854).
const (
	telnetSE   = 240
	telnetSB   = 250
	telnetWill = 251
	telnetWont = 252
	telnetDo   = 253
	telnetDont = 254
	telnetIAC  = 255
)

// maxSubnegotiation bounds what is kept of one; those that matter have 6 bytes.
const maxSubnegotiation = 64

// telnetCommand is a negotiation (WILL, WONT, DO or DONT and one option byte) or
// a subnegotiation (SB and its content, the option first). body is never empty.
type telnetCommand struct {
	verb byte
	body []byte
}

// telnetDecoder splits a binary Telnet connection into data and commands,
// wherever its reads happen to be cut.
type telnetDecoder struct {
	escaped bool // the last byte was an IAC
	verb    byte // of the command being read, or 0
	body    []byte
}

func (d *telnetDecoder) decode(p []byte) (data []byte, commands []telnetCommand) {
	for _, b := range p {
		switch {
		case d.verb >= telnetWill:
			commands = append(commands, telnetCommand{d.verb, []byte{b}})
			d.verb = 0
		case d.escaped && b != telnetIAC:
			if b == telnetSE && len(d.body) > 0 {
				commands = append(commands, telnetCommand{telnetSB, d.body})
			}
			*d = telnetDecoder{}
			if b >= telnetSB {
				d.verb = b
			}
		case !d.escaped && b == telnetIAC:
			d.escaped = true
		case d.verb == telnetSB:
			d.escaped = false
			if len(d.body) < maxSubnegotiation {
				d.body = append(d.body, b)
			}
		default:
			d.escaped = false
			data = append(data, b)
		}
	}
	return data, commands
}

func telnetEscape(p []byte) []byte {
	return bytes.ReplaceAll(p, []byte{telnetIAC}, []byte{telnetIAC, telnetIAC})
}
