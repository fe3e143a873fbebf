package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/natural"
	"github.com/camform/camform/cmd/internal/view"
)

// maxColumns is what fits across a screen or a sheet of paper. The settings
// that drift come first, and those left over share one column.
const maxColumns = 40

// fewColumns is what fits across a tablet. On a screen that is too narrow for its
// settings, a grid shows only each camera's finding and place.
const fewColumns = 12

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

type page struct {
	*Audit
	Style    template.CSS
	Script   template.JS
	Findings []Finding
	// Rows has the gravest cameras first, and Worn the most worn.
	Rows, Worn []*row
	Grids      []grid
	Notes      []*note
}

// note is a warning that several cameras have. The page says it once, and they refer to it.
type note struct {
	Number, Cameras int
	Text            string
}

// grid is the overview of one model. Models share few settings, so one table
// for all would be mostly empty.
type grid struct {
	Model           string
	Columns, Folded []string
	Rows            []*row
}

type row struct {
	Camera
	ID    int
	Cells []cell
	// OwnNotes are the warnings that no other camera has.
	OwnNotes    []string
	SharedNotes []*note
	found       map[string][]Finding
}

// cell has no findings if the camera does not declare the setting.
type cell struct {
	Findings []Finding
	Title    string
}

func (a *Audit) writeHTML(w io.Writer) error {
	layout, err := template.New("page").Funcs(template.FuncMap{"join": strings.Join, "thousands": view.Number[int64], "count": view.Count[int]}).Parse(pageSource)
	if err != nil {
		return err
	}
	p := page{Audit: a, Style: template.CSS(pageStyle), Script: template.JS(pageScript), Findings: findings}
	for i, c := range a.Cameras {
		p.Rows = append(p.Rows, &row{Camera: c, ID: i, found: c.bySetting()})
	}
	slices.SortFunc(p.Rows, func(x, y *row) int { return natural.Compare(x.Name, y.Name) })
	p.Worn = slices.SortedStableFunc(slices.Values(p.Rows), func(x, y *row) int { return cmp.Compare(y.wear(), x.wear()) })
	p.Worn = slices.DeleteFunc(p.Worn, func(r *row) bool { return r.MostWorn == 0 })
	slices.SortStableFunc(p.Rows, func(x, y *row) int { return graver(x.Findings[0], y.Findings[0]) })
	p.Notes = shareNotes(p.Rows)
	byModel := map[string][]*row{}
	for _, r := range p.Rows {
		byModel[r.Model] = append(byModel[r.Model], r)
	}
	for _, model := range slices.Sorted(maps.Keys(byModel)) {
		p.Grids = append(p.Grids, newGrid(model, byModel[model]))
	}
	slices.SortStableFunc(p.Grids, func(x, y grid) int {
		return cmp.Or(graver(x.Rows[0].Findings[0], y.Rows[0].Findings[0]), y.troubled()-x.troubled())
	})
	return layout.Execute(w, p)
}

// shareNotes sorts each row's warnings into its own and shared ones, and returns the shared.
func shareNotes(rows []*row) []*note {
	notes := map[string]*note{}
	for _, r := range rows {
		for _, text := range r.Warnings {
			notes[text] = cmp.Or(notes[text], &note{Text: text})
			notes[text].Cameras++
		}
	}
	var shared []*note
	for _, r := range rows {
		for _, text := range r.Warnings {
			n := notes[text]
			if n.Cameras == 1 {
				r.OwnNotes = append(r.OwnNotes, text)
				continue
			}
			if n.Number == 0 {
				shared = append(shared, n)
				n.Number = len(shared)
			}
			r.SharedNotes = append(r.SharedNotes, n)
		}
	}
	return shared
}

// CommitHash returns the commit without the mark of uncommitted changes.
func (p page) CommitHash() string { return strings.TrimSuffix(p.Commit, "-dirty") }

// Wide reports whether the grid needs more than a tablet's width.
func (g grid) Wide() bool { return len(g.Columns) > fewColumns }

func graver(x, y Finding) int { return slices.Index(findings, x) - slices.Index(findings, y) }

// columns returns the settings that drift most first. The rest keep the order of
// the configuration, with the long keyed groups, such as blemish[1], last.
func columns(rows []*row) []string {
	var paths []string
	drifting := map[string]int{}
	note := func(path string, drifts int) {
		if _, seen := drifting[path]; !seen {
			paths = append(paths, path)
		}
		drifting[path] += drifts
	}
	for _, r := range rows {
		for _, path := range r.Declared {
			note(path, 0)
		}
		for _, d := range r.Drifts {
			note(d.Setting, 1)
		}
	}
	slices.SortStableFunc(paths, func(x, y string) int {
		return cmp.Or(drifting[y]-drifting[x], strings.Count(x, "[")-strings.Count(y, "["))
	})
	return paths
}

// troubled counts the cameras that drift or could not be checked.
func (g grid) troubled() (count int) {
	for _, r := range g.Rows {
		if !r.Checked() || len(r.Drifts) > 0 || r.OtherUnit != "" {
			count++
		}
	}
	return count
}

func newGrid(model string, rows []*row) grid {
	paths := columns(rows)
	shown := min(len(paths), maxColumns)
	g := grid{Model: model, Columns: paths[:shown], Folded: paths[shown:], Rows: rows}
	for _, r := range rows {
		for _, path := range g.Columns {
			r.Cells = append(r.Cells, r.cell(path))
		}
		if len(g.Folded) > 0 {
			r.Cells = append(r.Cells, r.foldedCell(g.Folded))
		}
	}
	return g
}

func (r *row) cell(path string) cell {
	var lines []string
	for _, d := range r.Drifts {
		if d.Setting == path {
			lines = append(lines, fmt.Sprintf("%s (%s) is %s, wanted %s", path, d.Place(), d.Found, d.Wanted))
		}
	}
	return cell{Findings: r.found[path], Title: strings.Join(lines, "\n")}
}

// foldedCell shows the gravest finding of several settings.
func (r *row) foldedCell(paths []string) cell {
	var all []Finding
	for _, path := range paths {
		all = append(all, r.found[path]...)
	}
	if len(all) == 0 {
		return cell{}
	}
	return cell{Findings: []Finding{slices.MinFunc(all, graver)}}
}

func (r *row) wear() float64 { return float64(r.MostWorn) / float64(max(r.Endurance, 1)) }

// Percent returns the share of its endurance that the most worn cell has used.
func (r *row) Percent() string {
	if r.wear() < 0.001 {
		return "< 0.1 %"
	}
	return fmt.Sprintf("%.1f %%", 100*r.wear())
}

// Search returns the text that the page's filter looks through.
func (r *row) Search() string {
	words := []string{r.Name, r.Model, r.Unit, r.Port, r.Error}
	for _, label := range r.SortedLabels() {
		words = append(words, label.Value)
	}
	for _, d := range r.Drifts {
		words = append(words, d.Setting, d.Found)
	}
	return strings.Join(words, " ")
}
