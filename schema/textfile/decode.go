package textfile

import "fmt"

// Decode is Load for a file that is already in memory, such as an editor's buffer.
func Decode(name string, data []byte, limit int64) (File, error) {
	if int64(len(data)) > limit {
		return File{}, fmt.Errorf("cannot read %s: it is larger than the limit of %d KiB", name, limit>>10)
	}
	text, err := decode(data)
	if err != nil {
		return File{}, fmt.Errorf("cannot read %s: %w", name, err)
	}
	return File{data, text}, nil
}
