package table

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
)

const (
	bufferSize = 64 << 10
	// maxRowBytes stops an open quote from drawing a whole file into memory.
	maxRowBytes = 1 << 20

	saveAsCSV = `save it as UTF-8 text with commas between cells ("CSV UTF-8" in a spreadsheet)`
)

// otherFormats are told by their first bytes, whatever the file is called.
var otherFormats = []struct{ start, name string }{
	{"PK\x03\x04", "an .xlsx workbook or a zip archive"},
	{"\xd0\xcf\x11\xe0", "an .xls workbook"},
	{"\x1f\x8b", "compressed with gzip"},
	{"PAR1", "Parquet"},
	{"%PDF", "a PDF document"},
	{"<?xml", "XML"},
	{"\xff\xfe", "UTF-16 text"},
	{"\xfe\xff", "UTF-16 text"},
}

// openFormat picks the format from the file's first bytes.
func openFormat(input io.Reader) (rows, error) {
	meter := &meter{input: input}
	buffer := bufio.NewReaderSize(meter, bufferSize)
	start, err := buffer.Peek(bufferSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	text := bytes.TrimPrefix(start, []byte("\ufeff"))
	if name := otherFormat(text); name != "" {
		return nil, fmt.Errorf("the file is %s, which this version does not read; %s", name, saveAsCSV)
	}
	if _, err := buffer.Discard(len(start) - len(text)); err != nil {
		return nil, err
	}
	reader := csv.NewReader(buffer)
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = true
	reader.ReuseRecord = true
	return &csvRows{reader: reader, meter: meter}, nil
}

// otherFormat names what a file is, if its start shows that it is not CSV.
func otherFormat(start []byte) string {
	for _, format := range otherFormats {
		if bytes.HasPrefix(start, []byte(format.start)) {
			return format.name
		}
	}
	header, _, _ := bytes.Cut(bytes.TrimSpace(start), []byte("\n"))
	header = bytes.TrimSpace(header)
	more := func(separator string) bool {
		return bytes.Count(header, []byte(separator)) > bytes.Count(header, []byte(","))
	}
	switch {
	case bytes.IndexByte(start, 0) >= 0:
		return "binary or UTF-16"
	case bytes.IndexByte(header, '\r') >= 0:
		return "text whose lines end in a carriage return alone"
	case more(";"):
		return "separated by semicolons"
	case more("\t"):
		return "separated by tabs"
	case more("|"):
		return "separated by vertical bars"
	}
	return ""
}

type csvRows struct {
	reader *csv.Reader
	meter  *meter
	line   int
}

func (*csvRows) name() string { return "csv" }

func (c *csvRows) next() ([]string, int, error) {
	c.meter.read = 0
	cells, err := c.reader.Read()
	if err == nil {
		c.line, _ = c.reader.FieldPos(0)
		return cells, c.line, nil
	}
	if parseError, ok := errors.AsType[*csv.ParseError](err); ok && c.meter.read <= maxRowBytes {
		c.line = parseError.Line
		return nil, parseError.StartLine, rowError{errQuote}
	}
	if c.meter.read > maxRowBytes {
		err = errLongRow
	}
	return nil, c.line + 1, err
}

var (
	errQuote   = errors.New(`a quote is not closed, or is out of place; put quotes around the whole cell, and write "" for one inside it`)
	errLongRow = errors.New("a row is longer than the limit of 1 MB; look for a quote that is not closed")
)

// meter fails when too much is read for one row.
type meter struct {
	input io.Reader
	read  int
}

func (m *meter) Read(p []byte) (int, error) {
	if m.read > maxRowBytes {
		return 0, errLongRow
	}
	n, err := m.input.Read(p)
	m.read += n
	return n, err
}
