package lsp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/lsp/outline"
	"github.com/camform/camform/schema"
)

// completion collects what can be written at a cursor. The editor filters it by what is typed.
type completion struct {
	*cursor
	snippets bool
	formats  []string

	list    completionList
	offered map[string]bool
}

// candidate is a completion item before it has its place in the text.
type candidate struct {
	label, detail string
	kind          itemKind
	note          note
	// text is written in place of the label, if it is set.
	text    string
	snippet bool
}

func (s *server) complete(params positionParams) completionList {
	client := s.client.TextDocument.Completion.CompletionItem
	c := &completion{
		cursor: s.cursorAt(params), snippets: client.SnippetSupport, formats: client.DocumentationFormat,
		list: completionList{Items: []completionItem{}}, offered: map[string]bool{},
	}
	switch {
	case c.cursor == nil, c.Token.Kind == outline.Template:
	case c.inValue():
		c.value()
	case c.inLabel():
		c.label()
	case c.Attribute == nil || c.Token == c.Attribute.Name:
		c.names()
	}
	return c.list
}

// replaced returns the text that an item takes the place of: a word, or what is between two quotes.
func (c *completion) replaced() outline.Span {
	switch t := c.Token; {
	case t.Kind == outline.Word:
		return t.Span
	case t.Unclosed:
		rest := c.in.text[c.offset:t.End]
		return outline.Span{Start: t.Start + 1, End: t.End - len(strings.TrimLeftFunc(rest, outline.IsWordRune))}
	case t.Kind == outline.String:
		return outline.Span{Start: t.Start + 1, End: t.End - 1}
	}
	return outline.Span{Start: c.offset, End: c.offset}
}

func (c *completion) add(item candidate) {
	if item.text == "" {
		item.text = item.label
	}
	if c.offered[item.label+"\n"+item.text] {
		return
	}
	c.offered[item.label+"\n"+item.text] = true
	added := completionItem{
		Label: item.label, Kind: item.kind, Detail: item.detail, Documentation: item.note.markup(c.formats),
		SortText: fmt.Sprintf("%05d", len(c.list.Items)), TextEdit: textEdit{c.in.rangeOf(c.replaced()), item.text},
	}
	if item.snippet {
		added.InsertTextFormat = formatSnippet
	}
	c.list.Items = append(c.list.Items, added)
}

// addText adds an item whose label is to stand in quotes, with those that are not there yet.
func (c *completion) addText(item candidate) {
	item.text = schema.Text(item.label).HCL()
	if c.inString() {
		if item.text = item.text[1:]; !c.Token.Unclosed {
			item.text = item.text[:len(item.text)-1]
		}
	}
	c.add(item)
}

// isNew reports whether nothing follows the name at the cursor, so that an item may bring what goes after it.
func (c *completion) isNew() bool {
	end := c.replaced().End
	next := c.in.outline().Tokens(outline.Span{Start: end, End: c.in.lineAt(end).End})
	return len(next) == 0 || next[0].Text == "}"
}

func (c *completion) addAttribute(item candidate) {
	if written := c.Block.Attribute(item.label); written != nil && written != c.Attribute || c.Header != nil && !c.isNew() {
		return
	}
	if item.kind = itemProperty; c.isNew() {
		item.text = item.label + " = "
	}
	c.add(item)
}

func (c *completion) addBlock(item candidate, labelled bool) {
	if c.Attribute != nil {
		return
	}
	if item.snippet = c.snippets && c.isNew(); item.snippet && labelled {
		item.text = item.label + " \"$1\" {\n\t$0\n}"
	} else if item.snippet {
		item.text = item.label + " {\n\t$0\n}"
	}
	c.add(item)
}

// names offers the attributes, blocks, groups or settings that the block at the cursor can hold.
func (c *completion) names() {
	in := c.roleOf(c.Block)
	for _, k := range keywords[in] {
		item := candidate{label: k.name, detail: k.about, kind: itemKeyword}
		switch {
		case k.opens == unknownBlock:
			c.addAttribute(item)
		case k.opens != bankBlock || len(c.banks(c.Block)) > 0:
			c.addBlock(item, k.labelled)
		}
	}
	switch {
	case in.holdsGroups():
		// A model may have a group both with and without keys.
		names, groups := gather(c.declarable(c.Block), func(o offer) string { return fmt.Sprint(o.path.group, o.path.key != "") })
		slices.Sort(names)
		for _, name := range names {
			path, detail := groups[name][0].path, "group"
			if path.key != "" {
				detail = "group with a key"
			}
			c.addBlock(candidate{
				label: path.group, kind: itemModule, detail: detail + c.onlyFor(groups[name]), note: groupNote(path.group, groups[name]),
			}, path.key != "")
		}
	case in == groupBlock:
		names, settings := gather(c.inGroup(c.Block), func(o offer) string { return o.path.name })
		for _, name := range names {
			c.addAttribute(candidate{label: name, detail: settings[name][0].Description + c.onlyFor(settings[name]), note: settingNote(settings[name])})
		}
	}
}

// onlyFor names the models that have something, unless all of the block's do.
func (c *completion) onlyFor(offers []offer) string {
	if names := modelNames(offers); len(names) < len(c.modelsOf(c.Block)) {
		return " (only " + strings.Join(names, ", ") + ")"
	}
	return ""
}

func (c *completion) banks(b *outline.Block) (names []string) {
	for _, m := range c.modelsOf(b) {
		names = append(names, m.Banks...)
	}
	return names
}

// label offers the model of a section, the name of a bank or the key of a group.
func (c *completion) label() {
	if labels := c.Header.Labels; len(labels) > 0 && labels[0] != c.Token {
		return
	}
	switch plainRole(c.Header) {
	case sectionBlock:
		c.models()
	case bankBlock:
		for _, name := range c.banks(c.Block) {
			c.addText(candidate{label: name, kind: itemValue})
		}
	case groupBlock, stepBlock:
		for _, o := range c.declarable(c.Block) {
			if o.path.group == c.Header.Kind() && o.path.key != "" {
				c.addText(candidate{label: o.path.key, kind: itemValue})
			}
		}
	}
}

func (c *completion) models() {
	for _, m := range c.allModels() {
		if top := c.Block.Top(); plainRole(top) != modelBlock || !strings.EqualFold(top.Label(), m.Name) {
			c.addText(candidate{label: m.Name, kind: itemClass, detail: m.Title, note: modelNote(m)})
		}
	}
}
