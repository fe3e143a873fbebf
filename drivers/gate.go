package drivers

import (
	"slices"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/schema"
)

func forbidden(format string, args ...any) error {
	return driver.Errorf(ErrForbidden, "refusing to write: "+format, args...)
}

// admit is the gate. It judges a frame by the model and by what was read from
// the camera, and by nothing that the planner says. Only action, if not nil,
// may have its bits set.
func (c *Camera) admit(frame Frame, action *schema.Setting) error {
	z, err := c.zoneOf(frame.Area, frame.First, len(frame.Values))
	if err != nil {
		return forbidden("%w", err)
	}
	if action.IsAdjustment() {
		return c.admitWorking(frame, action)
	}
	if err := c.admitShape(z, frame); err != nil {
		return err
	}
	area := c.readArea(frame)
	after := schema.Memory{}
	var changed []*schema.Setting
	for i, value := range frame.Values {
		cell := schema.Cell{Area: area, Address: frame.First + i}
		after[cell] = value
		settings, err := c.admitCell(z, cell, value, frame.Stored, action)
		if err != nil {
			return err
		}
		for _, s := range settings {
			if !slices.Contains(changed, s) {
				changed = append(changed, s)
			}
		}
	}
	return c.admitValues(changed, area, after)
}

func (c *Camera) admitShape(z *schema.Zone, frame Frame) error {
	if frame.Stored && c.model.Store == schema.StoreCommit {
		return forbidden("the %s stores only by a commit", c.model.Name)
	}
	for i := range frame.Values {
		sequence := z.Sequence(frame.First + i)
		switch {
		case sequence != nil && (sequence.First != frame.First || sequence.Count != len(frame.Values)):
			return forbidden("%s %02X only goes to the camera with its whole sequence", z.Name, frame.First+i)
		case sequence == nil && len(frame.Values) > c.Costs().MaxWrite:
			return forbidden("a frame of %d cells is over the limit of %d", len(frame.Values), c.Costs().MaxWrite)
		case sequence == nil && len(z.At(frame.First+i)) == 0:
			return forbidden("%s %02X is %s", z.Name, frame.First+i, z.Protection(frame.First+i, z.Protected(frame.First+i)))
		}
	}
	return nil
}

// admitCell checks one cell, and returns the settings in it that may change.
// A cell that cannot be read counts as zero outside its settings.
func (c *Camera) admitCell(z *schema.Zone, cell schema.Cell, value uint16, stored bool, action *schema.Setting) ([]*schema.Setting, error) {
	readable := z.Readable(cell.Address)
	old, known := c.memory[cell]
	if readable && !known {
		return nil, forbidden("%s %02X has not been read, so its other bits are unknown", z.Name, cell.Address)
	}
	if moved := (old ^ value) & (z.Protected(cell.Address) | ^uint16(1<<z.Width-1)); moved != 0 {
		lowest := schema.Field{Address: cell.Address, Mask: moved & -moved}
		return nil, forbidden("it would change %s %s, which is %s", z.Name, lowest, z.Protection(cell.Address, lowest.Mask))
	}
	var changed []*schema.Setting
	for _, s := range z.At(cell.Address) {
		mask := s.Mask(cell.Address)
		// A store by flag wears and overwrites the stored value even where the live one stays.
		changes := (old^value)&mask != 0 || !readable || stored && c.model.Store == schema.StoreFlag
		switch {
		case s == action:
		case stored && s.LiveOnly && changes:
			return nil, forbidden("%s is never stored", s.Path)
		case s.Run != nil:
			if action != nil {
				mask &^= action.Mask(cell.Address)
			}
			if !stored && s != c.model.Hold && (value&mask != 0 || s.WriteOnly) {
				return nil, forbidden("it would run the action %s", s.Path)
			}
		case changes && s.Access == schema.Calibration && !c.allowCalibration:
			return nil, forbidden("%s is calibration, which this camera does not allow", s.Path)
		case changes:
			changed = append(changed, s)
		}
	}
	return changed, nil
}

// admitValues checks that each setting that changes gets a legal value.
func (c *Camera) admitValues(changed []*schema.Setting, area schema.Area, after schema.Memory) error {
	state := func(s *schema.Setting) (schema.Pattern, bool) {
		p := make(schema.Pattern, len(s.Fields))
		for i, f := range s.Fields {
			cell := schema.Cell{Area: area, Address: f.Address}
			value, ok := after[cell]
			if !ok {
				value, ok = c.memory[cell]
			}
			if !ok || s.Zone.Name != area.Zone {
				return nil, false
			}
			p[i] = f.Get(value)
		}
		return p, true
	}
	for _, s := range changed {
		if s.IsText() {
			// A text may go cell by cell, so each character stands for itself.
			for _, f := range s.Fields {
				value, sent := after[schema.Cell{Area: area, Address: f.Address}]
				if sent && !s.Legal(slices.Repeat(schema.Pattern{f.Get(value)}, len(s.Fields)), nil) {
					return forbidden("%s has no character %02X", s.Path, f.Get(value))
				}
			}
		} else if p, known := state(s); s.Exists(state) && (!known || !s.Legal(p, state)) {
			return forbidden("it would leave %s outside its legal values", s.Path)
		}
	}
	return nil
}
