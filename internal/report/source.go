package report

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// Source is where a result came from, if that was not one run.
type Source struct {
	Name string
	submit.Details
	// Args are what followed "nestgrid".
	Args []string
}

// Include adds the files of another case, and drops the settings in which it differs.
func (s *Source) Include(other Source) {
	for _, f := range other.Files {
		if !slices.ContainsFunc(s.Files, func(known model.File) bool { return known.Key == f.Key && known.Path == f.Path }) {
			s.Files = append(slices.Clip(s.Files), f)
		}
	}
	for _, f := range other.Products {
		if !slices.Contains(s.Products, f) {
			s.Products = append(slices.Clip(s.Products), f)
		}
	}
	s.Settings = slices.DeleteFunc(s.Settings, func(setting [2]string) bool { return !slices.Contains(other.Settings, setting) })
}

func (s Source) origin() origin { return origin{name: s.Name, Details: s.Details} }

// trail is the audit trail, with the command as it was typed. It takes the files that were read
// beside any model's, and what those were for.
func (s Source) trail(files []string, use string, facts ...[2]string) page.Section {
	from, words := s.origin(), []string{"nestgrid"}
	for _, arg := range s.Args {
		words = append(words, quoted(arg))
	}
	table := from.fileTable()
	if from.Path == "" {
		table.Rows = nil
	}
	for i, path := range files {
		if !slices.Contains(files[:i], path) {
			table.Add(use, path, hashOf(path))
		}
	}
	// Without a path, the section leaves the command and the files to us.
	from.Path = ""
	section := from.audit(facts...)
	section.Blocks = append(section.Blocks, page.Block{Title: "To repeat it", Code: strings.Join(words, " "), Wide: len(section.Blocks)%2 == 0})
	if table.Rows != nil {
		section.Blocks = append(section.Blocks, page.Block{Title: "Input files", Table: table, Wide: true})
	}
	return section
}

func hashOf(path string) string {
	const unknown = "not known: it could not be read again"
	// To open a pipe a second time would wait for ever.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return unknown
	}
	file, err := os.Open(path)
	if err != nil {
		return unknown
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return unknown
	}
	return hex.EncodeToString(hash.Sum(nil))
}
