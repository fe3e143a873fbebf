package schema

import "testing"

// BenchmarkLoad is what a process pays for its first use of a model.
func BenchmarkLoad(b *testing.B) {
	for _, name := range Names() {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := loadBuiltin(name); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
