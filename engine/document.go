package engine

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/camform/camform/schema/textfile"
)

const (
	kindPlan   = "plan"
	kindBackup = "backup"
	// maxDocument holds the backup of a thousand of the largest cameras.
	maxDocument = 128 << 20
)

// envelope starts every file that the engine writes.
type envelope struct {
	FormatVersion int    `json:"format_version"`
	Kind          string `json:"kind"`
	// Checksum shows damage and edits. It is no signature: what keeps a forged
	// file harmless is that it is planned again and passes the gate.
	Checksum string `json:"checksum"`
}

// checksum hashes a document without its own checksum. Layout and key order do
// not count, so a file that was only reformatted still opens.
func checksum(data []byte) (string, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var tree map[string]any
	if err := decoder.Decode(&tree); err != nil {
		return "", err
	}
	delete(tree, "checksum")
	canonical, err := json.Marshal(tree)
	sum := sha256.Sum256(canonical)
	return hex.EncodeToString(sum[:]), err
}

// saveDocument writes document, which holds head.
func saveDocument[T any](path string, document *T, head *envelope) error {
	data, err := json.Marshal(document)
	if err == nil {
		head.Checksum, err = checksum(data)
	}
	if err == nil {
		data, err = json.MarshalIndent(document, "", "  ")
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return textfile.Write(path, append(data, '\n'))
}

func readDocument[T any](path, kind string) (*T, error) {
	data, err := textfile.Read(path, maxDocument)
	if err != nil {
		return nil, err
	}
	document, err := parseDocument[T](data, kind)
	if err != nil {
		return nil, fmt.Errorf("cannot use %s as a %s: %w", path, kind, err)
	}
	return document, nil
}

func parseDocument[T any](data []byte, kind string) (*T, error) {
	var head envelope
	err := json.Unmarshal(data, &head)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n"))
		return nil, fmt.Errorf("it is cut short, damaged or not JSON (line %d: %w)", line, err)
	}
	switch {
	case err == nil && head.FormatVersion > FormatVersion:
		return nil, fmt.Errorf("it has format_version %d and this camform reads up to %d: use a newer one", head.FormatVersion, FormatVersion)
	case err == nil && head.Kind != kind && (head.Kind == kindPlan || head.Kind == kindBackup):
		return nil, fmt.Errorf("it is a %s", head.Kind)
	case err != nil || head.Kind != kind || head.FormatVersion < 1:
		return nil, fmt.Errorf("it was not written by camform %s --out", kind)
	}
	if sum, err := checksum(data); err != nil || !strings.EqualFold(sum, head.Checksum) {
		return nil, errors.New("it was edited or damaged after it was saved, so its checksum does not match")
	}
	document := new(T)
	return document, json.Unmarshal(data, document)
}
