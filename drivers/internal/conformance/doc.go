// Package conformance holds the tests that every built-in model is enrolled in
// by existing. They run the whole engine against the simulators, byte for byte
// and in virtual time. They live here to reach the links and the fault injector.
package conformance
