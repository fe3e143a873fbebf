package dialogue

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"sync"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Lines returns a Player's Next for a stream of text, which may be UTF-16 as
// PowerShell saves it. It starts to read at its first call, and can be interrupted while it waits.
func Lines(in io.Reader) func(context.Context) (string, error) {
	lines := make(chan string)
	var end error
	start := sync.OnceFunc(func() {
		go func() {
			defer close(lines)
			scanner := bufio.NewScanner(transform.NewReader(in, unicode.BOMOverride(transform.Nop)))
			for scanner.Buffer(nil, maxLine); scanner.Scan(); {
				for line := range strings.SplitSeq(scanner.Text(), "\r") {
					lines <- line
				}
			}
			if scanner.Err() != nil {
				end = fmt.Errorf("cannot read the answers: %w", scanner.Err())
			}
		}()
	})
	return func(ctx context.Context) (string, error) {
		start()
		select {
		case line, ok := <-lines:
			if !ok {
				return "", cmp.Or(end, io.EOF)
			}
			return line, nil
		case <-ctx.Done():
			return "", ctx.Err()
		}
	}
}

// maxLine is far more than any answer needs.
const maxLine = 4096
