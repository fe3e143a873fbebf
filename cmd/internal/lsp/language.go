package lsp

import (
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/lsp/outline"
)

// role is what a block is, which follows from its type and from the block around it.
type role int

const (
	unknownBlock role = iota
	fileBlock
	cameraBlock
	profileBlock
	sectionBlock // model "NAME" in a camera or a profile
	bankBlock
	groupBlock
	stepBlock
	variableBlock
	validationBlock
	localsBlock
	policyBlock
	lineBlock
	modelBlock
	zoneBlock
	settingBlock
	variantBlock
	actionBlock
	sequenceBlock
	pinsBlock
	ruleBlock
	warningBlock
	sideStoreBlock
)

// keyword is an attribute or a block of the language, as opposed to a model's groups and settings.
type keyword struct {
	name, about string
	// opens is the role of a block, and unknownBlock for an attribute.
	opens    role
	labelled bool
	// values are offered for an attribute, as they are written.
	values []string
}

func attribute(name, about string, values ...string) keyword {
	return keyword{name: name, about: about, values: values}
}

func block(name string, opens role, about string) keyword {
	return keyword{name: name, about: about, opens: opens}
}

func namedBlock(name string, opens role, about string) keyword {
	return keyword{name: name, about: about, opens: opens, labelled: true}
}

// withAttributes adds attributes that have no description.
func withAttributes(names string, keywords ...keyword) []keyword {
	for name := range strings.FieldsSeq(names) {
		keywords = append(keywords, keyword{name: name})
	}
	return keywords
}

var (
	modelKeyword  = attribute("model", "The kind of camera: a built-in model, or the name of a model block.")
	bankKeyword   = namedBlock("bank", bankBlock, "Settings for one stored bank, by its name or number.")
	stepKeyword   = namedBlock("step", stepBlock, "What camform line does with each unit after its settings: a prompt or an action.")
	localsKeyword = block("locals", localsBlock, "Named expressions, used as local.NAME.")

	sharedKeywords = []keyword{
		attribute("baud", "The serial rate. Without it, the model's rates are tried, the likeliest first."),
		attribute("timeout", `How long an answer may take, from "1ms" to "10m".`, `"500ms"`, `"2s"`),
		attribute("persist", "With false, settings go only to the live camera and no EEPROM is written.", "true", "false"),
		attribute("labels", `Texts for reports, such as { location = "Hall 2" }.`),
		bankKeyword, stepKeyword,
		namedBlock("model", sectionBlock, "Settings only for cameras of this model, or of one that extends it."),
	}
)

// keywords lists what each kind of block can hold.
var keywords = map[role][]keyword{
	fileBlock: {
		namedBlock("camera", cameraBlock, "One camera, or one for each key of for_each."),
		namedBlock("profile", profileBlock, "Settings that cameras share."),
		namedBlock("variable", variableBlock, "An input, used as var.NAME."),
		localsKeyword,
		block("policy", policyBlock, "Limits on EEPROM wear."),
		block("line", lineBlock, "How a production line takes its scans."),
		namedBlock("model", modelBlock, "A camera model of your own."),
	},
	cameraBlock: slices.Concat([]keyword{
		modelKeyword,
		attribute("profile", "The profile that the camera takes its settings from, or a list of them. The later one wins."),
		attribute("port", `Where the camera is, such as "COM3", "/dev/ttyUSB0", "usb://SERIAL", "tcp://HOST:PORT" or "sim://NAME".`),
		attribute("unit", "The camera's serial number, as text."),
		attribute("allow", `With ["calibration"], the camera may declare per-unit factory data.`, `"calibration"`),
		attribute("for_each", "A map, or a set or list of strings. It makes a camera for each key, with each.key and each.value."),
	}, sharedKeywords),
	profileBlock: slices.Concat([]keyword{
		modelKeyword,
		attribute("extends", "The profile that this one starts from, or a list of them. The later one wins."),
	}, sharedKeywords),
	sectionBlock: {bankKeyword, stepKeyword},
	stepBlock: {
		attribute("prompt", "What the operator is asked to do."),
		attribute("run", "The action to run."),
		attribute("reading", "The reading that min and max limit, where the action has several."),
		attribute("min", "The lowest reading that passes."),
		attribute("max", "The highest reading that passes."),
	},
	variableBlock: {
		attribute("type", "The type that a value is converted to.", "string", "number", "bool", "any", "list", "set", "map", "tuple", "object", "optional"),
		attribute("default", "The value where no --var, --var-file or CAMFORM_VAR_ variable gives one."),
		attribute("description", "Shown when the variable has no value."),
		block("validation", validationBlock, "A condition that the variable's value must meet."),
	},
	validationBlock: {
		attribute("condition", "An expression that is true for a good value."),
		attribute("error_message", "What is shown for any other value."),
	},
	policyBlock: {
		attribute("max_wear", "The share of a cell's rated endurance that may be used, above 0 and at most 1."),
		attribute("max_stores_per_day", "How often one cell of one unit may be stored in 24 hours."),
	},
	lineBlock: {
		attribute("serial_pattern", `A regular expression that every scan must match, such as "^A[0-9]{5}$".`),
		attribute("same_camera", "What happens when a new serial number is scanned on the previous camera.", `"warn"`, `"fail"`),
		attribute("order", `The cameras in the order of their scans, or "natural", which puts nest 2 before nest 10.`, `"natural"`),
	},

	modelBlock: withAttributes("title baud endurance endurance_assumed banks selector",
		attribute("extends", "The model that this one adds to."),
		attribute("driver", "The camera's protocol.", `"sentech-49"`, `"sentech-4a"`, `"hitachi"`, `"dxc"`, `"ss11"`),
		attribute("store", "How the camera keeps settings over a power cycle.", `"separate"`, `"flag"`, `"commit"`),
		namedBlock("zone", zoneBlock, "One address space of the camera."),
		localsKeyword,
		block("rule", ruleBlock, "A state that the camera must not have."),
		block("warning", warningBlock, "Advice against something that the camera accepts."),
		block("side_store", sideStoreBlock, "A change of state at which the camera writes EEPROM by itself."),
		block("pins", pinsBlock, "How input pins drive settings.")),
	zoneBlock: withAttributes("last width live stored banked write_only live_only fingerprint undocumented prohibited",
		namedBlock("setting", settingBlock, "Some bits of this zone, and their meaning."),
		namedBlock("action", actionBlock, "Something that happens once and is never state."),
		namedBlock("sequence", sequenceBlock, "Cells that are only sent together.")),
	settingBlock: withAttributes(`about bits unit default keys stride bit_stride on values range zero ends scale log like charset per_cell
		pin also_values also_scale write_only live_only overwritten restart baud when only_when moves_when after at_most margin starts_at adapter_needs`,
		attribute("access", "Who may write the setting, and when.", `"setting"`, `"calibration"`, `"link"`),
		block("variant", variantBlock, "Other values under a condition.")),
	variantBlock: withAttributes("when values range scale"),
	actionBlock: withAttributes("about bits command time results failures stores discards when readings unit",
		attribute("kind", "How the action is started and ended.", `"send"`, `"trigger"`, `"pulse"`, `"command"`, `"hold"`)),
	sequenceBlock:  withAttributes("send choices toggle cancel"),
	pinsBlock:      withAttributes("override patterns"),
	ruleBlock:      withAttributes("never why"),
	warningBlock:   withAttributes("why settings when rising sum limit stored changed unless"),
	sideStoreBlock: withAttributes("from to"),
}

// findKeyword returns the block or the attribute of that name.
func findKeyword(in role, name string, isBlock bool) (keyword, bool) {
	for _, k := range keywords[in] {
		if strings.EqualFold(k.name, name) && (k.opens != unknownBlock) == isBlock {
			return k, true
		}
	}
	return keyword{}, false
}

func (r role) holdsGroups() bool {
	return r == cameraBlock || r == profileBlock || r == sectionBlock || r == bankBlock
}

// plainRole is a block's role, unless a user's model has a group with a keyword's name.
func plainRole(b *outline.Block) role {
	if b.Parent == nil {
		return fileBlock
	}
	outer := plainRole(b.Parent)
	if k, ok := findKeyword(outer, b.Type.Text, true); ok {
		return k.opens
	}
	if outer.holdsGroups() {
		return groupBlock
	}
	return unknownBlock
}

// roots describes the names that a reference starts with.
var roots = map[string]string{
	"var":     "The variables.",
	"local":   "The locals.",
	"profile": "The profiles.",
	"each":    "The key and the value that for_each has made this camera from.",
	"unit":    "unit.serial is the camera's serial number, as text.",
	"path":    `path.module is ".", the configuration's folder.`,
}
