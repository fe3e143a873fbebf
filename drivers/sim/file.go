package sim

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/camform/camform/drivers/internal/firmware/board"
	"github.com/camform/camform/schema/textfile"
)

const (
	formatVersion = 1
	maxFileSize   = 8 << 20
)

// file holds what differs from a new camera of the same model and seed.
type file struct {
	FormatVersion int             `json:"format_version"`
	Model         string          `json:"model"`
	Board         json.RawMessage `json:"board"`
	Machine       json.RawMessage `json:"machine"`
}

// Load reads a camera that Save wrote. It is still powered, but a frame that was
// under way is forgotten. A missing file gives fs.ErrNotExist.
func Load(path string) (*Camera, error) {
	data, err := textfile.Read(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	var f file
	if err = json.Unmarshal(data, &f); f.FormatVersion > formatVersion {
		return nil, fmt.Errorf("%s has format version %d, and this camform reads %d; use a newer camform", path, f.FormatVersion, formatVersion)
	}
	var c *Camera
	if err == nil {
		c, err = f.camera()
	}
	if err != nil {
		return nil, fmt.Errorf("%s is not a simulated camera (delete it to start afresh): %w", path, err)
	}
	c.savedPath, c.saved = path, data
	return c, nil
}

func (f file) camera() (*Camera, error) {
	if f.FormatVersion != formatVersion {
		return nil, errors.New("it has no format_version")
	}
	c, err := New(f.Model, 0)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(json.Unmarshal(f.Board, c.board), json.Unmarshal(f.Machine, c.board.Machine)); err != nil {
		return nil, err
	}
	c.board.Loaded()
	if baud := c.board.Machine.Baud(); baud <= 0 {
		return nil, fmt.Errorf("its baud rate is %d", baud)
	}
	return c, nil
}

// Save replaces the file at path, unless the camera was loaded from it or saved
// to it and has not changed since.
func (c *Camera) Save(path string) error {
	defer c.lock()()
	data, err := encode(c.model, c.board)
	if err != nil || path == c.savedPath && bytes.Equal(data, c.saved) {
		return err
	}
	if err := textfile.Write(path, data); err != nil {
		return err
	}
	c.savedPath, c.saved = path, data
	return nil
}

func encode(model string, b *board.Board) (data []byte, err error) {
	f := file{FormatVersion: formatVersion, Model: model}
	if f.Board, err = json.Marshal(b); err != nil {
		return nil, err
	}
	if f.Machine, err = json.Marshal(b.Machine); err != nil {
		return nil, err
	}
	data, err = json.Marshal(f)
	return append(data, '\n'), err
}
