package view

import "github.com/camform/camform/schema"

type modelsJSON struct {
	withText
	Models []modelJSON `json:"models"`
}

type modelJSON struct {
	Model    string        `json:"model"`
	Title    string        `json:"title"`
	Bauds    []int         `json:"bauds,omitempty"`
	Banks    []string      `json:"banks,omitempty"`
	Settings []settingJSON `json:"settings,omitempty"`
}

type settingJSON struct {
	Path        string        `json:"path"`
	Access      schema.Access `json:"access"`
	Zone        string        `json:"zone"`
	Bits        []bitsJSON    `json:"bits"`
	Raw         [][2]int      `json:"raw,omitempty"`
	Description string        `json:"description"`
	Values      string        `json:"values,omitempty"`
	Unit        string        `json:"unit,omitempty"`
	Default     schema.Value  `json:"default,omitzero"`
	Notes       []string      `json:"notes,omitempty"`
	Banked      bool          `json:"banked"`
}

type bitsJSON struct {
	Address int    `json:"address"`
	Mask    uint16 `json:"mask"`
}

func modelOf(l Listing) modelJSON {
	m := l.Model
	return modelJSON{m.Name, m.Title, m.Bauds, m.Banks, settingsOf(l)}
}

func settingsOf(l Listing) []settingJSON {
	settings := make([]settingJSON, len(l.Settings))
	for i, s := range l.Settings {
		settings[i] = settingOf(l.Model, s)
	}
	return settings
}

func settingOf(m *schema.Model, s *schema.Setting) settingJSON {
	j := settingJSON{Path: s.Path, Access: s.Access, Bits: []bitsJSON{}, Description: s.Description, Unit: s.Unit, Notes: s.Notes()}
	if s.Zone != nil {
		j.Zone = s.Zone.Name
	}
	for _, address := range s.Addresses() {
		j.Bits = append(j.Bits, bitsJSON{address, s.Mask(address)})
	}
	if s.Run != nil {
		return j
	}
	j.Raw, j.Values = s.RawRanges(), s.Takes()
	j.Banked = s.Zone.Banked && s != m.Selector && !s.LiveOnly
	if s.Default != nil {
		j.Default = s.Decode(s.Default, Defaults)
	}
	return j
}

// Defaults is the schema.State of a camera as it leaves the factory.
func Defaults(s *schema.Setting) (schema.Pattern, bool) { return s.Default, s.Default != nil }
