package report

import (
	"maps"
	"slices"

	"github.com/camform/camform/cmd/internal/natural"
)

// labelPrefix keeps a label called "model" or "site" apart from our own CSV
// columns and Prometheus labels.
const labelPrefix = "label_"

// Label is one of a camera's labels.
type Label struct{ Name, Value string }

func (l Label) String() string { return l.Name + ": " + l.Value }

// SortedLabels returns the camera's labels by name.
func (c Camera) SortedLabels() []Label {
	var labels []Label
	for _, name := range slices.SortedFunc(maps.Keys(c.Labels), natural.Compare) {
		labels = append(labels, Label{name, c.Labels[name]})
	}
	return labels
}

// labelNames returns the name of each label that any camera has.
func (a *Audit) labelNames() []string {
	all := map[string]string{}
	for _, c := range a.Cameras {
		maps.Copy(all, c.Labels)
	}
	return slices.SortedFunc(maps.Keys(all), natural.Compare)
}
