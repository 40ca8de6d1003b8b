// Package deploycheck tests the files in deploy/ as far as that can be done with
// no Kubernetes, systemd or Slurm running. It is a module of its own to keep
// Kubernetes out of nestgrid's dependencies. Run it with -count=1, because Go's
// test cache does not know of the binary that it builds.
package deploycheck
