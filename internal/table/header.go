package table

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// Normalize makes "Death Guarantee" and "death_guarantee" the same header.
func Normalize(header string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFKC.String(header)), func(r rune) bool {
		return unicode.IsSpace(r) || r == '_' || r == '-'
	}), "_")
}

// squeezed lets DeathGuarantee, and R's death.guarantee, be the field too.
func squeezed(name string) string {
	return strings.ReplaceAll(strings.ReplaceAll(name, "_", ""), ".", "")
}

// knownNames are those that show a row to be the header.
func knownNames(source *Source, fields []Field) map[string]bool {
	names := map[string]bool{}
	for _, f := range fields {
		for _, name := range append([]string{f.Name, squeezed(f.Name)}, f.Aliases...) {
			names[name] = true
		}
	}
	for _, header := range slices.Concat(slices.Collect(maps.Values(source.Columns)), slices.Collect(maps.Keys(source.Where)), source.Ignore) {
		names[Normalize(header)] = true
	}
	return names
}

// matchHeader finds the fields in the header.
func (r *Reader) matchHeader() {
	before, taken := r.faults.Len(), make([]bool, len(r.headers))
	r.assignMapped(taken)
	r.assignByName(taken)
	r.addFilters(taken)
	for column, header := range r.headers {
		switch {
		case taken[column]:
		case header != "":
			r.setAside(header)
		case column > 0 && r.shape.header >= 0 && r.shape.text != nil && !r.byPosition():
			// R and pandas write row numbers in the first.
			r.shape.unnamed = append(r.shape.unnamed, column)
		case !r.shape.prophet && r.holdsAnything(column):
			r.summary.Ignored = append(r.summary.Ignored, r.headerOf(column))
		}
	}
	if !slices.ContainsFunc(r.columns, func(column int) bool { return column >= 0 }) && r.faults.Len() == before {
		r.refuseHeader()
		return
	}
	for i, f := range r.fields {
		if f.Required && r.columns[i] == absent {
			r.faults.Addf(r.Cell(i), "is missing from the header (%s); add it, or name its column with columns: {%s: HEADER}",
				r.headerList(), f.Name)
			r.columns[i] = doubtful
		}
	}
}

func (r *Reader) holdsAnything(column int) bool {
	return slices.ContainsFunc(r.shape.head[r.shape.header+1:], func(row headRow) bool { return column < len(row.cells) && row.cells[column] != "" })
}

// headerOf names a column as the model would.
func (r *Reader) headerOf(column int) string {
	if header := r.headers[column]; header != "" && slices.Index(r.headers, header) == column && !slices.Contains(r.headers[column+1:], header) {
		return header
	}
	return strings.TrimSpace(fmt.Sprintf("%s (column %d)", r.headers[column], column+1))
}

// position reads "column 3", and gives -1 for anything else.
func position(header string) int {
	number, ok := strings.CutPrefix(Normalize(header), "column_")
	if n, err := strconv.Atoi(number); ok && err == nil && n > 0 {
		return n - 1
	}
	return -1
}

func (r *Reader) byPosition() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(r.source.Columns)), func(header string) bool { return position(header) >= 0 })
}

// pick is the one column that matches, or absent; or doubtful, with a fault. Of several,
// it is the one that is spelt exactly so, since a life table has both lx and Lx.
func (r *Reader) pick(spelling string, matches func(column int) bool) int {
	var all, exact []int
	for column, header := range r.headers {
		if header != "" && matches(column) {
			if all = append(all, column); header == spelling {
				exact = append(exact, column)
			}
		}
	}
	switch {
	case len(all) == 0:
		return absent
	case len(all) == 1:
		return all[0]
	case len(exact) == 1 && spelling == "lx":
		return exact[0]
	}
	r.faults.Addf(r.Row(), "columns %d (%s) and %d (%s) could both be %s; rename one, or name one by its place, such as column %[1]d, under columns in the model",
		all[0]+1, fault.Quote(r.headers[all[0]]), all[1]+1, fault.Quote(r.headers[all[1]]), fault.Short(spelling))
	return doubtful
}

// findMapped finds a column that the model names, or else reports it.
func (r *Reader) findMapped(header string) int {
	name := Normalize(header)
	for _, matches := range []func(int) bool{
		func(column int) bool { return r.headers[column] == header },
		func(column int) bool { return Normalize(r.headers[column]) == name },
		func(column int) bool { bare, _ := splitUnit(r.headers[column]); return bare == name },
	} {
		if column := r.pick(header, matches); column != absent {
			return column
		}
	}
	switch column := position(header); {
	case column < 0:
		r.faults.Addf(r.Row(), "there is no column %s, which the model names; %s", fault.Quote(header),
			fault.Suggest(header, slices.DeleteFunc(slices.Clone(r.headers), func(h string) bool { return h == "" })))
	case column >= len(r.headers):
		r.faults.Addf(r.Row(), "there is no column %d, which the model names; the header has %d", column+1, len(r.headers))
	default:
		return column
	}
	return doubtful
}

func (r *Reader) assignMapped(taken []bool) {
	for i, f := range r.fields {
		if header, mapped := r.source.Columns[f.Name]; mapped {
			if r.columns[i] = r.findMapped(header); r.Has(i) {
				taken[r.columns[i]] = true
			}
		}
	}
}

// assignByName leaves alone the columns that the model gives to other fields.
func (r *Reader) assignByName(taken []bool) {
	mapped, names := slices.Clone(taken), make([]string, len(r.headers))
	for column, header := range r.headers {
		names[column], _ = splitUnit(header)
		names[column] = squeezed(names[column])
	}
	for i, f := range r.fields {
		if _, isMapped := r.source.Columns[f.Name]; isMapped {
			continue
		}
		name := squeezed(f.Name)
		column := r.pick(f.Name, func(column int) bool { return !mapped[column] && names[column] == name })
		if column == absent && f.Aliases != nil {
			column = r.pick(f.Name, func(column int) bool {
				return !taken[column] && !r.ignored(r.headers[column]) && slices.ContainsFunc(f.Aliases, func(alias string) bool { return squeezed(alias) == names[column] })
			})
		}
		switch r.columns[i] = column; {
		case column == doubtful:
			for column := range names {
				taken[column] = taken[column] || names[column] == name
			}
		case column == absent:
		case r.ignored(r.headers[column]) && (f.Refused != "" || f.Instead != ""):
			r.columns[i] = absent
		case r.ignored(r.headers[column]):
			r.columns[i], taken[column] = doubtful, true
			r.faults.Addf(r.Cell(i), "is a field, and cannot be ignored; rename or remove its column")
		case f.Refused != "":
			r.faults.Addf(r.Cell(i), "%s", f.Refused)
			r.columns[i], taken[column] = doubtful, true
		default:
			taken[column] = true
		}
	}
}

func (r *Reader) ignored(header string) bool {
	return slices.ContainsFunc(r.source.Ignore, func(h string) bool { return Normalize(h) == Normalize(header) })
}

// setAside ignores a column, unless it may be meant for a field that has none.
func (r *Reader) setAside(header string) {
	if r.ignored(header) {
		r.summary.Ignored = append(r.summary.Ignored, header)
		return
	}
	fields := r.resembles(header)
	if len(fields) == 0 {
		r.summary.Ignored, r.unexpected = append(r.summary.Ignored, header), append(r.unexpected, header)
		return
	}
	var names []string
	for _, field := range fields {
		r.columns[field] = doubtful
		names = append(names, r.fields[field].Name)
	}
	f, quoted, written := r.fields[fields[0]], fault.Quote(header), AsYAML(header)
	r.faults.Addf(r.Row(), "column %s looks like %s; rename it, or add columns: {%s: %s} or ignore: [%s] beside the model's file key",
		quoted, fault.Join(names, "or"), f.Name, written, written)
}

// AsYAML writes a header for a user to copy into the model.
func AsYAML(header string) string {
	header = fault.Short(header)
	plain := !strings.ContainsFunc(header, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
	if plain && !strings.EqualFold(header, "null") {
		return header
	}
	return strconv.Quote(header)
}

func (r *Reader) refuseHeader() {
	var names []string
	for i, f := range r.fields {
		r.columns[i] = doubtful
		if f.Refused == "" && len(names) < 4 {
			names = append(names, f.Name)
		}
	}
	if r.shape.header < 0 {
		r.Stop(fmt.Errorf("the file has no header; add one, or name the columns by their places, such as columns: {%s: column 1}", strings.Join(names[:min(1, len(names))], "")))
		return
	}
	r.Stop(fmt.Errorf("no row has a known header, such as %s; if this one (%s) is the header, name its columns with columns: {FIELD: HEADER}",
		fault.Join(names, "or"), r.headerList()))
}

func (r *Reader) headerList() string { return fault.Short(strings.Join(r.headers, ", ")) }
