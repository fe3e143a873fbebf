package lsp

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/sourcegraph/jsonrpc2"
)

// maxMessage leaves room for the largest configuration, with every character escaped.
const maxMessage = 64 << 20

// stream frames messages. Unlike the library's, it answers a message that is
// not valid and goes on, and it keeps the reason why the input has ended.
type stream struct {
	in *bufio.Reader

	// failure is set before the connection ends.
	failure error

	mu  sync.Mutex
	out io.Writer
}

func (s *stream) WriteObject(message any) error {
	data, err := json.Marshal(message)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	_, err = fmt.Fprintf(s.out, "Content-Length: %d\r\n\r\n%s", len(data), data)
	return err
}

func (s *stream) ReadObject(message any) error {
	for {
		data, err := s.readFrame()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				s.failure = fmt.Errorf("the input is not the Language Server Protocol: %w", err)
			}
			return io.EOF
		}
		refusal := jsonrpc2.Error{Code: jsonrpc2.CodeInvalidRequest, Message: "a message must be one JSON object"}
		if strings.HasPrefix(strings.TrimSpace(string(data[:min(len(data), 64)])), "{") {
			if err = json.Unmarshal(data, message); err == nil {
				return nil
			}
			refusal.Message = err.Error()
		}
		if !json.Valid(data) {
			refusal.Code = jsonrpc2.CodeParseError
		}
		if err := s.refuse(refusal); err != nil {
			return err
		}
	}
}

// refuse answers a message whose ID is unknown, which the library cannot do.
func (s *stream) refuse(reason jsonrpc2.Error) error {
	return s.WriteObject(struct {
		Version string         `json:"jsonrpc"`
		ID      *int           `json:"id"`
		Error   jsonrpc2.Error `json:"error"`
	}{"2.0", nil, reason})
}

func (s *stream) readFrame() ([]byte, error) {
	length := -1
	for {
		line, err := s.in.ReadSlice('\n')
		header := strings.TrimSpace(string(line))
		name, value, isHeader := strings.Cut(header, ":")
		switch {
		case header != "" && (!isHeader || !strings.HasPrefix(strings.ToLower(name), "content-")):
			return nil, fmt.Errorf("a message starts with Content-Length, not with %.40q", header)
		case err != nil:
			return nil, err
		case header == "" && length >= 0:
			data := make([]byte, length)
			_, err := io.ReadFull(s.in, data)
			return data, err
		case strings.EqualFold(name, "Content-Length"):
			if length, err = strconv.Atoi(strings.TrimSpace(value)); err != nil || length < 0 || length > maxMessage {
				return nil, fmt.Errorf("%.40q must give a length of at most %d MiB", header, maxMessage>>20)
			}
		}
	}
}

// Close leaves the two streams to their owner.
func (s *stream) Close() error { return nil }
