package lsp

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/lsp/outline"
)

// definition finds the profile, variable, local, user's model or file that is named at the cursor.
func (s *server) definition(params positionParams) []location {
	found := []location{}
	c := s.cursorAt(params).onToken()
	if c == nil {
		return found
	}
	if path, ok := c.namedFile(); ok {
		return append(found, location{URI: uriOf(path, onWindows)})
	}
	if r, ok := c.reference(); ok {
		for _, d := range c.declarationsOf(r) {
			found = append(found, d.in.locationOf(d.nameAt))
		}
	}
	return found
}

// namedFile returns the path in file("PATH"), if the cursor is there and the file exists.
func (c *cursor) namedFile() (string, bool) {
	if !c.inValue() || !c.inString() {
		return "", false
	}
	before := c.before()
	if n := len(before); n < 2 || before[n-2].Text != "file" || before[n-1].Text != "(" {
		return "", false
	}
	path := filepath.FromSlash(strings.ReplaceAll(c.Token.Name(), `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(c.in.path), path)
	}
	info, err := os.Stat(path)
	return path, err == nil && info.Mode().IsRegular()
}

// references finds the uses of what is named at the cursor, such as the cameras of a profile.
func (s *server) references(params referenceParams) []location {
	found := []location{}
	c := s.cursorAt(params.positionParams).onToken()
	if c == nil {
		return found
	}
	wanted, ok := c.reference()
	if !ok {
		return found
	}
	declared := c.declarationsOf(wanted)
	own, modelFiles := c.files()
	for _, d := range slices.Concat(own, modelFiles) {
		for _, t := range d.outline().Tokens(outline.Span{End: len(d.text)}) {
			if t.Kind == outline.Sign || !strings.EqualFold(t.Name(), wanted.name) {
				continue
			}
			declares := slices.ContainsFunc(declared, func(other declaration) bool { return other.in == d && other.nameAt == t.Span })
			if r, ok := c.cursor(d, t.Start+1).reference(); ok && r == wanted && (!declares || params.Context.IncludeDeclaration) {
				found = append(found, d.locationOf(t.Span))
			}
		}
	}
	return found
}

var symbolKinds = map[role]int{cameraBlock: symbolObject, profileBlock: symbolClass, modelBlock: symbolClass, variableBlock: symbolVariable}

// symbols lists a file's cameras, profiles, models, variables and locals.
func (s *server) symbols(params documentParams) []symbol {
	symbols := []symbol{}
	p, d := s.projectOf(params.TextDocument.URI)
	if p == nil {
		return symbols
	}
	for _, b := range d.outline().Root.Blocks {
		switch in := plainRole(b); {
		case symbolKinds[in] != 0 && b.Label() != "":
			symbols = append(symbols, symbol{b.Kind() + " " + b.Label(), symbolKinds[in], d.locationOf(b.Span)})
		case in == localsBlock:
			for _, a := range b.Attributes {
				symbols = append(symbols, symbol{"local " + a.Name.Text, symbolVariable, d.locationOf(a.Span)})
			}
		}
	}
	return symbols
}
