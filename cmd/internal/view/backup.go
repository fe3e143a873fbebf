package view

import (
	"strings"

	"github.com/camform/camform/engine"
)

// Backup is what a backup holds.
func Backup(backup *engine.Backup, file string) Result {
	text := printing(func(s *Stream) {
		for _, c := range backup.Cameras {
			heading := s.Heading(&engine.CameraPlan{Name: c.Name, Model: c.Model, Port: c.Port, Unit: c.Unit})
			s.print(heading + ": " + Count(c.Cells, "cell") + "\n")
			for _, warning := range c.Warnings {
				s.print(s.warning(warning))
			}
		}
		s.Printf("Saved %s to %s.", Count(len(backup.Cameras), "camera"), file)
		s.Partial(backup)
	})
	return struct {
		withText
		*engine.Backup
		File string `json:"file"`
	}{text, backup, file}
}

// Missing reports why each camera that a backup lacks could not be read.
func (s *Stream) Missing(backup *engine.Backup) {
	for _, c := range backup.Missing {
		s.errorText(cameraName(c.Name) + ": " + c.Error)
	}
}

// Partial warns of the cameras that a backup lacks, if any.
func (s *Stream) Partial(backup *engine.Backup) {
	if len(backup.Missing) == 0 {
		return
	}
	names := make([]string, len(backup.Missing))
	for i, c := range backup.Missing {
		names[i] = c.Name
	}
	s.Warnings("This backup is partial. It lacks " + Count(len(names), "camera") + " that could not be read: " + strings.Join(names, ", ") + ".")
}
