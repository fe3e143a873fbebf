package capture

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/hclwrite"

	"github.com/camform/camform/schema"
)

const commentWidth = 100

// HCL returns the configuration, and the settings whose live value may not be
// stored. Calibration belongs to one unit, so it stands in the camera block.
func (c *Capture) HCL() ([]byte, []string) {
	m, camera := c.Camera.Model, c.Camera
	var out bytes.Buffer
	c.writeHeader(&out)

	top := c.top()
	isCalibration := func(l line) bool { return l.setting.Access == schema.Calibration }
	fmt.Fprintf(&out, "\nprofile %s {\nmodel = %s\n", quote(camera.Name), quote(m.Name))
	writeGroups(&out, slices.DeleteFunc(slices.Clone(top), isCalibration), true)
	var bankCalibration bytes.Buffer
	for bank, name := range m.Banks {
		if c.All && c.readsStored() {
			lines := c.inBank(bank)
			writeBank(&out, name, slices.DeleteFunc(slices.Clone(lines), isCalibration))
			writeBank(&bankCalibration, name, slices.DeleteFunc(lines, func(l line) bool { return !isCalibration(l) }))
		}
	}
	out.WriteString("}\n")

	profile := "profile[" + quote(camera.Name) + "]"
	if hclsyntax.ValidIdentifier(camera.Name) {
		profile = "profile." + camera.Name
	}
	fmt.Fprintf(&out, "\ncamera %s {\nport = %s\nprofile = %s\n", quote(camera.Name), quote(camera.Port), profile)
	if camera.Baud != 0 {
		fmt.Fprintf(&out, "baud = %d\n", camera.Baud)
	}
	if camera.Unit != "" {
		fmt.Fprintf(&out, "unit = %s\n", quote(camera.Unit))
	}
	if c.Calibration {
		out.WriteString("allow = [\"calibration\"]\n")
		writeGroups(&out, slices.DeleteFunc(top, func(l line) bool { return !isCalibration(l) }), true)
		out.Write(bankCalibration.Bytes())
	}
	out.WriteString("}\n")
	if len(c.unstored) > 0 {
		out.WriteString("\n# Where live and stored differ, camform import --live takes the live value.\n")
	}
	return hclwrite.Format(out.Bytes()), c.unstored
}

// Unreadable returns the settings that a camera stores, and that no read can give.
func Unreadable(m *schema.Model) []string {
	var paths []string
	for _, s := range m.Settings {
		if s.WriteOnly && !s.Transient() {
			paths = append(paths, s.Path)
		}
	}
	return paths
}

func (c *Capture) writeHeader(out *bytes.Buffer) {
	m, unreadable := c.Camera.Model, Unreadable(c.Camera.Model)
	extent := "the settings that differ from the factory's"
	if c.All {
		extent = "every setting that can be read"
	}
	switch {
	case len(c.Memory) == 0:
		writeComment(out, fmt.Sprintf("No setting of the %s can be read, so this is only a frame to declare them in. camform schema %s lists them.", m.Title, m.Name))
		return
	case c.readsStored() && c.Live:
		writeComment(out, fmt.Sprintf("Imported from a %s: %s, with live values where the stored ones differ.", m.Title, extent))
	case c.readsStored():
		writeComment(out, fmt.Sprintf("Imported from a %s: %s.", m.Title, extent))
	default:
		writeComment(out, fmt.Sprintf("Imported from a %s: %s. These are live values, since its stored state cannot be read.", m.Title, extent))
	}
	if len(unreadable) > 0 {
		writeComment(out, "These cannot be read and are left out: "+strings.Join(unreadable, ", ")+".")
	}
	if _, known := c.bank(true); !known && !c.All {
		writeComment(out, "The bank that it starts from is unknown, so the settings that have banks are left out.")
	}
}

func writeComment(out *bytes.Buffer, text string) {
	row := "#"
	for word := range strings.FieldsSeq(text) {
		if len(row)+1+len(word) > commentWidth {
			fmt.Fprintln(out, row)
			row = "#"
		}
		row += " " + word
	}
	fmt.Fprintln(out, row)
}

func writeBank(out *bytes.Buffer, name string, lines []line) {
	if len(lines) > 0 {
		fmt.Fprintf(out, "\nbank %s {", quote(name))
		writeGroups(out, lines, false)
		out.WriteString("}\n")
	}
}

// writeGroups writes one block for each group and key, in the model's order.
// A repeated setting is described once.
func writeGroups(out *bytes.Buffer, lines []line, describe bool) {
	var headers []string
	bodies := map[string]*bytes.Buffer{}
	described := map[string]bool{}
	for _, l := range lines {
		group, name, _ := strings.Cut(l.setting.Path, ".")
		header, key, keyed := strings.Cut(strings.TrimSuffix(group, "]"), "[")
		family := header + "." + name
		if keyed {
			header += " " + quote(key)
		}
		if bodies[header] == nil {
			headers, bodies[header] = append(headers, header), &bytes.Buffer{}
		}
		switch body := bodies[header]; {
		case l.reason != "":
			fmt.Fprintf(body, "# %s = %s (%s)\n", name, l.value.HCL(), l.reason)
		case describe && !described[family]:
			described[family] = true
			fmt.Fprintf(body, "%s = %s # %s\n", name, l.value.HCL(), strings.Join(strings.Fields(l.setting.Description), " "))
		default:
			fmt.Fprintf(body, "%s = %s\n", name, l.value.HCL())
		}
	}
	if len(headers) > 0 {
		out.WriteString("\n")
	}
	for _, header := range headers {
		fmt.Fprintf(out, "%s {\n%s}\n", header, bodies[header])
	}
}

func quote(text string) string { return schema.Text(text).HCL() }
