// Package e2e tests nestgrid as its users run it: as processes, which get
// signals and are killed. It has tests only.
package e2e
