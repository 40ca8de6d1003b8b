package table

// Source is a file, and what the model says about it. Whatever it leaves at zero is
// found from the file, or else asked for.
type Source struct {
	Path string
	// Sheet is a workbook's, and Encoding and Separator are a text file's.
	Sheet, Encoding string
	Separator       Separator
	// HeaderRow and FirstRow are the lines of the header and of the first values.
	HeaderRow, FirstRow int

	// Columns gives the header of each field that is not under its own name, or its
	// position, as "column 3".
	Columns map[string]string
	// Ignore lists headers that are meant to go unused, however they look.
	Ignore []string
	// Where keeps only the rows that have these texts under these headers.
	Where map[string]string
	// Codes has the cells of some fields that the caller reads by Reader.Code, and
	// Missing those that are empty in any field. Either may be in another case.
	Codes   map[string][]string
	Missing []string
	// FillsDown is set if the caller takes an empty cell for the one above, as a merged range means.
	FillsDown bool

	// Unit applies to rates that have none of their own, nor one in their header.
	Unit Unit
	// Units has one of FieldUnits for some fields, in place of their headers'.
	Units   map[string]string
	Decimal Mark
	Dates   Order
	// Currency is the model's, if it has one, which amounts must not contradict.
	Currency string
}

// Kind says how a field's cells can be written. The Reader gives them in one form.
type Kind int

// The kinds of field. A cell that is not of its kind is left as it is.
const (
	Text Kind = iota
	// Amount is any number that can reach the thousands. It is given for ParseNumber.
	Amount
	// Rate is given for ParseRate.
	Rate
	// Years is an age or a term. It is given for ParseNumber.
	Years
	// Date is given as year-month-day.
	Date
)

// Field is a column that the caller knows.
type Field struct {
	Name string
	Kind Kind
	// Required is set if the file must have the column.
	Required bool
	// Aliases are other headers that can mean nothing else, in Normalize's form.
	Aliases []string
	// Guarded is set if overlooking the column would change the results. Then
	// a header like "lapse_rate" is questioned when there is no "lapse".
	Guarded bool
	// Synonyms are other names under which a guarded field is questioned, as
	// lower-case words with spaces between.
	Synonyms []string
	// Instead names the field that this one can stand in for. A column for it can
	// be ignored, and is not sought if the file has that field.
	Instead string
	// Implied, if set, looks at a header that has no plain unit, such as duration_mth.
	// It gives one of FieldUnits, or "", or words that follow the header.
	Implied func(header string) (unit string, doubt error)
	// Refused, if not empty, says why the file must not have the column, unless
	// the source ignores it.
	Refused string
}

// Summary records how a file was read.
type Summary struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
	// Format is csv, text, xlsx or parquet, and Layout what else was found of it.
	Format string   `json:"format"`
	Layout []string `json:"layout,omitempty"`
	Rows   int      `json:"rows"`
	// LeftOut counts the rows that Where did not pick.
	LeftOut int `json:"-"`
	// Unit is that of rates that have none of their own.
	Unit    string   `json:"unit"`
	Used    []Use    `json:"columns_used"`
	Ignored []string `json:"columns_ignored,omitempty"`
	// Skipped describes the lines that are neither the header nor values.
	Skipped []string `json:"skipped,omitempty"`
	// Warnings are about rows that were read, or left out, perhaps against the user's intent.
	Warnings []Warning `json:"-"`
}

// Warning is a doubt about a line that does not stop the reading.
type Warning struct {
	Line    int
	Problem string
}

// Use is a column that was read.
type Use struct {
	Field  string `json:"field"`
	Header string `json:"header"`
	// Unit is set if the column has its own.
	Unit string `json:"unit,omitempty"`
}
