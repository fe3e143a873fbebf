// Package fault wraps a link and damages its traffic, repeatably. It takes all
// time from the link's own clock, so it also runs in virtual time.
package fault

import (
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/camform/camform/drivers/internal/link"
)

// Kind is a way for an exchange to go wrong. The zero Kind is no fault.
type Kind string

// The kinds of fault, as a stream suffers them. Injector.Bus describes a bus's.
const (
	// RequestLost swallows every Send of the exchange.
	RequestLost Kind = "request lost"
	// RequestCorrupted flips one bit of the exchange's first Send. In a byte sent
	// alone it is the top bit: a text protocol with no checksum has no defense
	// against a command that turns into another valid one.
	RequestCorrupted Kind = "request corrupted"
	// ReplyLost swallows the reply.
	ReplyLost Kind = "reply lost"
	// ReplyLate holds the reply until a Receive has timed out or, by the seed,
	// until the next request is sent.
	ReplyLate Kind = "reply late"
	// ReplyRepeated delivers the reply twice in a row.
	ReplyRepeated Kind = "reply repeated"
	// ReplyStale delivers the reply, and once more after the next request.
	ReplyStale Kind = "reply stale"
	// ReplyCut drops the reply's end, which may be all of a one-byte reply.
	ReplyCut Kind = "reply cut"
	// ReplyCorrupted flips one bit of the reply.
	ReplyCorrupted Kind = "reply corrupted"
	// StrayBytes puts one to four random bytes before the reply.
	StrayBytes Kind = "stray bytes"
	// StrayStart puts a start byte, 02, before the reply.
	StrayStart Kind = "stray start byte"
	// Unplugged fails this exchange and all later ones with link.ErrPort.
	Unplugged Kind = "unplugged"
)

// Kinds returns every kind. A stream can suffer them all.
func Kinds() []Kind {
	return []Kind{
		RequestLost, RequestCorrupted, ReplyLost, ReplyLate, ReplyRepeated, ReplyStale,
		ReplyCut, ReplyCorrupted, StrayBytes, StrayStart, Unplugged,
	}
}

// BusKinds returns the kinds that a bus can suffer. It ignores the others.
func BusKinds() []Kind { return []Kind{RequestLost, ReplyLost, ReplyCorrupted, Unplugged} }

// Plan says which exchanges go wrong. The zero Plan only counts them.
type Plan struct {
	Seed uint64
	// At gives the fault of chosen exchanges, which are numbered from 0.
	At map[int]Kind
	// Rate is the chance of a fault in each of the other exchanges.
	Rate float64
	// Kinds are those that Rate draws from; by default all but Unplugged.
	Kinds []Kind
}

// Event is a fault that took effect.
type Event struct {
	Exchange int
	Kind     Kind
}

// Injector carries out a Plan. It may wrap one link after another, as a port is
// closed and opened again: the count runs on, and unplugged stays unplugged.
type Injector struct {
	plan Plan
	rand *rand.Rand

	mu        sync.Mutex // lets a test watch from another goroutine
	exchanges int
	injected  []Event
}

// New returns an Injector that has seen no exchange.
func New(plan Plan) *Injector {
	return &Injector{plan: plan, rand: rand.New(rand.NewPCG(plan.Seed, 0))}
}

// Exchanges returns how many exchanges have begun.
func (in *Injector) Exchanges() int {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.exchanges
}

// Injected returns the faults so far. One planned for a reply that never came,
// or for an exchange that never began, is not among them.
func (in *Injector) Injected() []Event {
	in.mu.Lock()
	defer in.mu.Unlock()
	return slices.Clone(in.injected)
}

// begin counts an exchange and returns its fault, if it is a possible one.
func (in *Injector) begin(possible []Kind) Kind {
	in.mu.Lock()
	defer in.mu.Unlock()
	kind, chosen := in.plan.At[in.exchanges]
	in.exchanges++
	if !chosen && in.rand.Float64() < in.plan.Rate {
		kind = in.draw(possible)
	}
	if !slices.Contains(possible, kind) {
		return ""
	}
	return kind
}

func (in *Injector) draw(possible []Kind) Kind {
	kinds := slices.DeleteFunc(slices.Clone(possible), func(k Kind) bool {
		if len(in.plan.Kinds) == 0 {
			return k == Unplugged
		}
		return !slices.Contains(in.plan.Kinds, k)
	})
	if len(kinds) == 0 {
		return ""
	}
	return kinds[in.rand.IntN(len(kinds))]
}

func (in *Injector) record(kind Kind) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.injected = append(in.injected, Event{in.exchanges - 1, kind})
}

// unplugged returns the error of an unplugged link, or nil.
func (in *Injector) unplugged() error {
	in.mu.Lock()
	defer in.mu.Unlock()
	if n := len(in.injected); n > 0 && in.injected[n-1].Kind == Unplugged {
		return link.Unavailable("the port was unplugged; plug it in again")
	}
	return nil
}

// flip returns a copy of p with one bit of one of its first n bytes inverted.
func (in *Injector) flip(p []byte, n int) []byte {
	p = slices.Clone(p)
	p[in.rand.IntN(n)] ^= 1 << in.rand.IntN(8)
	return p
}
