// Dist builds nestgrid's release archives, and a file of their checksums.
//
//	dist ROOT FOLDER VERSION SYSTEM/ARCH...
package main

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

const versionVariable = "github.com/nestgrid/nestgrid/internal/release.stamped"

// manual is what an archive holds beside the program, with the folders that its pages link to.
var manual = []string{"README.md", "docs", "deploy", "examples"}

// A version becomes part of file names, and of the linker's flags.
var validVersion = regexp.MustCompile(`^[\w.+-]+$`)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 5 {
		log.Fatal("usage: dist ROOT FOLDER VERSION SYSTEM/ARCH...")
	}
	if err := release(os.Args[1], os.Args[2], os.Args[3], os.Args[4:]); err != nil {
		log.Fatal("dist: ", err)
	}
}

func release(root, folder, version string, platforms []string) error {
	if !validVersion.MatchString(version) {
		return fmt.Errorf("the version is %q; write it like v1.2.3", version)
	}
	pages, err := readManual(os.DirFS(root))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var checksums []byte
	for _, platform := range platforms {
		system, arch, ok := strings.Cut(platform, "/")
		if !ok {
			return fmt.Errorf("the platform is %q; write it like linux/amd64", platform)
		}
		program, extension, pack := file{name: "nestgrid", mode: 0o755}, ".tar.gz", packTar
		if system == "windows" {
			program.name, extension, pack = "nestgrid.exe", ".zip", packZip
		}
		if program.data, err = build(root, version, system, arch); err != nil {
			return fmt.Errorf("building for %s: %w", platform, err)
		}
		name := strings.Join([]string{"nestgrid", version, system, arch}, "-")
		archive, err := pack(name, append([]file{program}, pages...))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, name+extension), archive, 0o644); err != nil {
			return err
		}
		checksums = fmt.Appendf(checksums, "%x  %s\n", sha256.Sum256(archive), name+extension)
		fmt.Printf("%s, %.1f MB\n", name+extension, float64(len(archive))/1e6)
	}
	return os.WriteFile(filepath.Join(folder, "checksums.txt"), checksums, 0o644)
}

func build(root, version, system, arch string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "dist")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	program := filepath.Join(scratch, "nestgrid")
	command := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w -X "+versionVariable+"="+version, "-o", program, "./cmd/nestgrid")
	// A release runs on every CPU of its kind, whatever the builder has set for their own.
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch, "GOAMD64=v1", "GOARM64=v8.0")
	command.Dir, command.Stderr = root, os.Stderr
	if err := command.Run(); err != nil {
		return nil, err
	}
	return os.ReadFile(program)
}

func readManual(root fs.FS) (files []file, err error) {
	visit := func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		// An example that was run in place may have left its runs in a hidden folder.
		hidden := strings.HasPrefix(entry.Name(), ".")
		if hidden && entry.IsDir() {
			return fs.SkipDir
		}
		if hidden || entry.IsDir() || strings.HasSuffix(name, ".go") {
			return nil
		}
		data, err := fs.ReadFile(root, name)
		files = append(files, file{name, 0o644, data})
		return err
	}
	for _, top := range manual {
		if err := fs.WalkDir(root, top, visit); err != nil {
			return nil, err
		}
	}
	return files, nil
}
