package engine

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema/textfile"
)

type planFile struct {
	envelope
	Policy    config.Policy `json:"policy"`
	GitCommit string        `json:"git_commit,omitempty"`
	Cameras   []savedCamera `json:"cameras"`
}

type savedCamera struct {
	CameraPlan
	Basis *basis `json:"basis"`
}

// Save writes the plan to a file, atomically, for ReadPlan.
func (p *Plan) Save(path string) error {
	if err := p.Err(); err != nil {
		return fmt.Errorf("a plan with errors cannot be saved: %w", err)
	}
	file := planFile{envelope: envelope{FormatVersion: FormatVersion, Kind: kindPlan}}
	for i, c := range p.Cameras {
		if c.basis == nil {
			return errors.New("only a plan that can be applied can be saved")
		}
		if i > 0 && (file.Policy != c.basis.policy || file.GitCommit != c.basis.commit()) {
			return errors.New("one file cannot hold cameras that were planned under different policies or commits: save them apart")
		}
		file.Policy, file.GitCommit = c.basis.policy, c.basis.commit()
		file.Cameras = append(file.Cameras, savedCamera{c, c.basis})
	}
	return saveDocument(path, &file, &file.envelope)
}

// ReadPlan reads a file that Save wrote, and refuses one that has changed since.
func ReadPlan(path string) (*Plan, error) {
	file, err := readDocument[planFile](path, kindPlan)
	if err != nil {
		return nil, err
	}
	plan, err := file.plan()
	if err != nil {
		return nil, fmt.Errorf("cannot use %s as a plan: %w", path, err)
	}
	return plan, nil
}

func (f *planFile) plan() (*Plan, error) {
	plan := &Plan{FormatVersion: FormatVersion}
	for _, saved := range f.Cameras {
		c := saved.CameraPlan
		if c.basis = saved.Basis; c.basis == nil || c.Status == Failed {
			return nil, fmt.Errorf("camera %q was not planned", c.Name)
		}
		c.basis.policy, c.basis.commit = f.Policy, func() string { return f.GitCommit }
		camera := &c.basis.Camera
		if err := camera.Validate(); err != nil {
			return nil, err
		}
		if c.Name != camera.Name || c.Model != camera.Model.Name || c.Port != camera.Port || c.Unit != camera.Unit {
			return nil, fmt.Errorf("camera %q is shown otherwise than it would be applied", c.Name)
		}
		plan.Cameras = append(plan.Cameras, c)
	}
	return plan, nil
}

// IsPlanFile reports whether path is a file of JSON, as a saved plan is and a
// configuration never is.
func IsPlanFile(path string) bool {
	if strings.EqualFold(filepath.Ext(path), ".hcl") {
		return false
	}
	data, err := textfile.Read(path, maxDocument)
	return err == nil && bytes.HasPrefix(bytes.TrimSpace(data), []byte("{"))
}
