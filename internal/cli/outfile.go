package cli

import (
	"bufio"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/nestgrid/nestgrid/internal/atomicfile"
	"github.com/nestgrid/nestgrid/internal/export"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

const formatsHelp = "The extension of a FILE picks its format: " + tabular.Extensions + "."

func isStandardOutput(path string) bool { return path == "" || path == "-" }

// formatOf takes a path that checkExportFile has passed.
func (a *app) formatOf(path string) tabular.Format {
	if a.json && isStandardOutput(path) {
		return tabular.FormatJSON
	}
	format, _ := tabular.FormatOf(path)
	return format
}

// writeTable needs the run's id, if there is one, only for JSON.
func (a *app) writeTable(path, id string, table export.Table) (rows int, err error) {
	err = a.writeTo(path, func(out io.Writer) (err error) {
		w := a.formatOf(path).NewWriter(out, result.Version, id)
		if rows, err = table(w); err != nil {
			return err
		}
		return w.Close()
	})
	return rows, err
}

func (a *app) writeTo(path string, fill func(io.Writer) error) error {
	if !isStandardOutput(path) {
		return atomicfile.Write(path, fill)
	}
	buffer := bufio.NewWriter(a.stdout)
	return errors.Join(fill(buffer), buffer.Flush())
}

// checkExportFile fails before the work, and not after it.
func checkExportFile(flag, path string) error {
	if err := checkRows(flag, path, 0); err != nil {
		return err
	}
	return checkFolder(flag, path)
}

func checkFolder(flag, path string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fault.Usagef("--%s names a file in %s, which is not a folder; make it first", flag, fault.Printable(filepath.Dir(path)))
	}
	return nil
}

// checkRows fails unless the path names a format that holds so many rows.
func checkRows(flag, path string, rows int) error {
	format, err := tabular.FormatOf(path)
	if err == nil {
		err = format.Holds(rows)
	}
	if err != nil {
		return fault.Usagef("--%s: %v", flag, err)
	}
	return nil
}

func checkNotInput(flag, path string, m *model.Model) error {
	inputs := []string{m.Description.Path}
	for _, file := range m.Description.Files {
		inputs = append(inputs, file.Path)
	}
	for _, input := range inputs {
		if sameFile(path, input) {
			return fault.Usagef("--%s would overwrite %s, which the model reads; give another name", flag, fault.Printable(path))
		}
	}
	return nil
}

func sameStream(a, b io.Writer) bool {
	stat := func(w io.Writer) (info os.FileInfo) {
		if file, ok := w.(*os.File); ok {
			info, _ = file.Stat()
		}
		return info
	}
	return os.SameFile(stat(a), stat(b))
}

func sameFile(a, b string) bool {
	one, errOne := os.Stat(a)
	other, errOther := os.Stat(b)
	return filepath.Clean(a) == filepath.Clean(b) || errOne == nil && errOther == nil && os.SameFile(one, other)
}
