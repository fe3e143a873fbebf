package config

import (
	"math"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// LoadPolicy returns only the policy of a file or a folder. Mistakes in the
// cameras and profiles do not matter to it, nor do variables that it does not use.
func LoadPolicy(path string, opts Options) (Policy, error) {
	s, err := Parse(path)
	if err != nil {
		return Policy{}, err
	}
	e := s.newEvaluation(opts)
	e.fillScope()
	known := true
	for _, block := range s.policy.byName {
		for _, a := range block.attributes {
			known = known && e.value(a, e.scope).IsKnown()
		}
	}
	if known {
		e.findings, e.seen = nil, nil // those errors are in values that the policy does not use
	}
	for _, f := range s.policyErrors {
		e.errorf(f.at, f.summary, "%s", f.detail)
	}
	policy := e.evalPolicy()
	if e.failed() {
		return Policy{}, e.err()
	}
	return policy, nil
}

func (s *Source) addPolicy(block *hclsyntax.Block) {
	r := &s.found
	before := len(r.findings)
	if r.hasLabels(block, 0) && r.hasNoBlocks(block) {
		s.policy.declare("policy", "", s.bodyOf(block, policyAttributes), r)
	}
	s.policyErrors = slices.Concat(s.policyErrors, r.findings[before:])
}

func (e *evaluation) evalPolicy() Policy {
	var policy Policy
	block := e.policy.byName[""]
	if block == nil {
		return policy
	}
	a := block.attributes["max_wear"]
	if share, ok := e.number(a, e.scope); ok {
		if policy.MaxWear = share; share <= 0 || share > 1 {
			e.errorf(a.at, "max_wear is out of range", "It is a share of the rated endurance, above 0 and at most 1. For 80%%, write 0.8.")
		}
	}
	a = block.attributes["max_stores_per_day"]
	if count, ok := e.number(a, e.scope); ok {
		if policy.MaxStoresPerDay = int64(count); count < 1 || count > 1e15 || count != math.Trunc(count) {
			e.errorf(a.at, "max_stores_per_day is out of range", "It is a whole number from 1. To store nothing, give the cameras persist = false.")
		}
	}
	return policy
}
