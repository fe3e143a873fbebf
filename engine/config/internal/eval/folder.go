package eval

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/camform/camform/engine/config/internal/inventory"
	"github.com/camform/camform/engine/config/internal/tree"
)

var workbookExtensions = []string{".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers"}

// Folder holds the files that expressions have read, and the tables in them.
type Folder struct {
	tree  tree.Tree
	dir   string
	files map[string]*file
	// byText lets csvdecode, which is given only text, find the file.
	byText map[string]*file
	// columns holds the column names of every table so far, by their lower case.
	columns map[string][]string
	// Opened gains a path at each call of the file function. Its reader may clear it.
	Opened []string
}

type file struct {
	path    string
	content cty.Value
	table   *inventory.Table // nil until csvdecode has read it
	stale   bool
}

// NewFolder returns the folder dir of a tree, with nothing read yet.
func NewFolder(files tree.Tree, dir string) *Folder {
	return &Folder{tree: files, dir: dir, files: map[string]*file{}, byText: map[string]*file{}, columns: map[string][]string{}}
}

// Functions returns all functions, with file and csvdecode working in this folder.
func (f *Folder) Functions() map[string]function.Function {
	all := maps.Clone(library)
	all["file"], all["csvdecode"] = unary(cty.String, f.read), unary(cty.String, f.decode)
	return all
}

// Paths returns the files that have been read, sorted.
func (f *Folder) Paths() []string { return slices.Sorted(maps.Keys(f.files)) }

// Expire has a file read again at its next use. Its size and time would not
// show every change, so the text is compared.
func (f *Folder) Expire(path string) {
	if known := f.files[path]; known != nil {
		known.stale = true
	}
}

// Table returns the table that csvdecode has read from a file, or nil.
func (f *Folder) Table(path string) *inventory.Table {
	if known := f.files[path]; known != nil {
		return f.byText[known.content.AsString()].table
	}
	return nil
}

func (f *Folder) read(name cty.Value) (cty.Value, error) {
	// Either slash works, so that one configuration serves every system.
	path := filepath.FromSlash(strings.ReplaceAll(name.AsString(), `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(f.dir, path)
	}
	f.Opened = append(f.Opened, path)
	known := f.files[path]
	if known != nil && !known.stale {
		return known.content, nil
	}
	content, err := f.load(path)
	if err != nil {
		return cty.NilVal, err
	}
	if known == nil || !known.content.RawEquals(content) {
		f.files[path] = &file{path: path, content: content}
		f.index()
	}
	f.files[path].stale = false
	return content, nil
}

func (f *Folder) load(path string) (cty.Value, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return cty.NilVal, fmt.Errorf("%s is not a regular file", path)
	}
	loaded, err := f.tree.Load(path)
	if err != nil && slices.Contains(workbookExtensions, strings.ToLower(filepath.Ext(path))) {
		return cty.NilVal, fmt.Errorf("%s is a workbook, which camform does not read; in the spreadsheet program, save it as CSV and name that file", path)
	}
	return cty.StringVal(string(loaded.Text)), err
}

func (f *Folder) index() {
	clear(f.byText)
	for _, path := range f.Paths() {
		if text := f.files[path].content.AsString(); f.byText[text] == nil || f.files[path].table != nil {
			f.byText[text] = f.files[path]
		}
	}
}

func (f *Folder) decode(text cty.Value) (cty.Value, error) {
	from := f.byText[text.AsString()]
	if from == nil {
		from = &file{} // the text was written or changed in the configuration
	}
	if from.table != nil {
		return from.table.Rows, nil
	}
	table, err := inventory.Decode(text.AsString())
	if err != nil {
		return cty.NilVal, errors.New(strings.TrimPrefix("in "+from.path+", "+err.Error(), "in , "))
	}
	from.table = table
	for _, name := range table.Columns {
		if key := strings.ToLower(name); !slices.Contains(f.columns[key], name) {
			f.columns[key] = append(f.columns[key], name)
			slices.Sort(f.columns[key])
		}
	}
	return table.Rows, nil
}

// cell returns a row's cell in the column with that name in any letter case.
// It knows a row by its column names, so a copy of one, such as merge or a for
// expression makes, is a row too, and any other map keeps its exact keys.
func (f *Folder) cell(row cty.Value, column string) (cty.Value, bool) {
	if f == nil || length(row) == 0 {
		return cty.NilVal, false
	}
	for _, name := range f.columns[strings.ToLower(column)] {
		switch t, key := row.Type(), cty.StringVal(name); {
		case t.IsObjectType() && t.HasAttribute(name):
			return row.GetAttr(name), true
		case t.IsMapType() && row.HasIndex(key).True():
			return row.Index(key), true
		}
	}
	return cty.NilVal, false
}

// mergeColumns has the last of merge's arguments win where they spell one column in
// several ways. Otherwise merge({ contrast = 100 }, row) would hide a column Contrast.
func (f *Folder) mergeColumns(merged cty.Value, args []cty.Value) cty.Value {
	if f == nil || len(f.columns) == 0 || length(merged) < 2 {
		return merged
	}
	last := map[string]cty.Value{}
	for _, arg := range args {
		if length(arg) == 0 {
			continue
		}
		own := arg.AsValueMap()
		for _, key := range slices.Sorted(maps.Keys(own)) {
			if column := strings.ToLower(key); len(f.columns[column]) > 0 {
				last[column] = own[key]
			}
		}
	}
	values := merged.AsValueMap()
	for key := range values {
		// A table may have two columns that differ only in letter case. Those stay apart.
		if value, ok := last[strings.ToLower(key)]; ok && !slices.Contains(f.columns[strings.ToLower(key)], key) {
			values[key] = value
		}
	}
	if merged.Type().IsMapType() {
		return cty.MapVal(values)
	}
	return cty.ObjectVal(values)
}
