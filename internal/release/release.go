// Package release says which build of nestgrid this is.
package release

import "runtime/debug"

const module = "github.com/nestgrid/nestgrid"

// stamped is set by the linker, for make dist.
var stamped string

// Version is the archive's version or the module's, or "devel" for a build that has none.
func Version() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
