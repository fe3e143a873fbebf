package config

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/schema"
)

type cameraJSON struct {
	Name        string    `json:"name"`
	Model       string    `json:"model"`
	ModelSource string    `json:"model_source,omitempty"`
	Port        string    `json:"port"`
	Baud        int       `json:"baud,omitempty"`
	Timeout     string    `json:"timeout,omitempty"`
	Unit        string    `json:"unit,omitempty"`
	Persist     *bool     `json:"persist"`
	Allow       []string  `json:"allow,omitempty"`
	Settings    []Setting `json:"settings"`
}

// MarshalJSON writes the camera so that it stands alone: a user's model goes
// with it as text.
func (c Camera) MarshalJSON() ([]byte, error) {
	if c.Model == nil {
		return nil, fmt.Errorf("camera %q has no model", c.Name)
	}
	out := cameraJSON{
		Name: c.Name, Model: c.Model.Name, ModelSource: c.Model.Source, Port: c.Port, Baud: c.Baud, Unit: c.Unit,
		Persist: new(!c.LiveOnly), Settings: append([]Setting{}, c.Settings...),
	}
	if c.Timeout != 0 {
		out.Timeout = c.Timeout.String()
	}
	if c.AllowCalibration {
		out.Allow = []string{string(schema.Calibration)}
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads what MarshalJSON writes, and refuses any other key. It
// loads the model; checking the rest is left to Validate.
func (c *Camera) UnmarshalJSON(data []byte) error {
	var in cameraJSON
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&in); err != nil {
		return fmt.Errorf("cannot read a camera: %w", err)
	}
	camera, err := in.camera()
	if err != nil {
		return fmt.Errorf("cannot read camera %.40q: %w", in.Name, err)
	}
	*c = camera
	return nil
}

func (in *cameraJSON) camera() (Camera, error) {
	if in.Persist == nil {
		return Camera{}, fmt.Errorf("it lacks the key %q", "persist")
	}
	if slices.ContainsFunc(in.Allow, func(class string) bool { return class != string(schema.Calibration) }) {
		return Camera{}, fmt.Errorf("only %q can be allowed", schema.Calibration)
	}
	timeout, err := time.ParseDuration(cmp.Or(in.Timeout, "0s"))
	if err != nil {
		return Camera{}, err
	}
	model, err := modelFromSource(in.Model, in.ModelSource)
	if err != nil {
		return Camera{}, err
	}
	for i := range in.Settings {
		in.Settings[i] = canonical(model, in.Settings[i])
	}
	return Camera{
		Name: in.Name, Model: model, Port: in.Port, Baud: in.Baud, Timeout: timeout, Unit: in.Unit,
		LiveOnly: !*in.Persist, AllowCalibration: len(in.Allow) > 0, Settings: in.Settings,
	}, nil
}

func modelFromSource(name, source string) (*schema.Model, error) {
	if len(source) > syntax.MaxBytes {
		return nil, fmt.Errorf("its model_source is larger than %d MiB", syntax.MaxBytes>>20)
	}
	var r report
	file := r.parse("model_source", []byte(source))
	if r.failed() {
		return nil, r.err()
	}
	models := loadModels([]*syntax.File{file}, &r)
	if r.failed() {
		return nil, r.err()
	}
	return models.find(name)
}

// canonical returns s with the model's spelling of what the model knows.
func canonical(model *schema.Model, s Setting) Setting {
	if known := model.Setting(s.Path); known != nil {
		s.Path = known.Path
	}
	if s.Bank == "" {
		return s
	}
	if bank, ok := model.Bank(s.Bank); ok {
		s.Bank = model.Banks[bank]
	}
	return s
}

// Hash returns the SHA-256, in hex, of what the camera is to hold: its model,
// its settings and whether they are stored. It does not depend on their order
// or spelling, nor on the camera's name, port or unit.
func (c *Camera) Hash() string {
	model := cmp.Or(c.Model, &schema.Model{})
	lines := make([]string, len(c.Settings))
	for i, s := range c.Settings {
		s = canonical(model, s)
		value := strings.ToLower(s.Value.String())
		if known := model.Setting(s.Path); known != nil {
			if enc := encode(known, s.Value); enc.err == nil && !enc.byMode {
				value = fmt.Sprint(enc.pattern)
			}
		}
		lines[i] = fmt.Sprintf("%q %q %q %q\n", s.Path, s.Bank, s.Only, value)
	}
	slices.Sort(lines)
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %t\n%s", model.Name, model.Source, !c.LiveOnly, strings.Join(lines, "")))
	return hex.EncodeToString(sum[:])
}
