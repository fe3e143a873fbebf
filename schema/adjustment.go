package schema

// RunAdjust is the kind of a factory adjustment: a procedure that camform goes
// through with an operator, and that ends by storing calibration. Run.Command names it.
const RunAdjust RunKind = "adjust"

// IsAdjustment reports whether s is an action of kind RunAdjust.
func (s *Setting) IsAdjustment() bool { return s != nil && s.Run != nil && s.Run.Kind == RunAdjust }
