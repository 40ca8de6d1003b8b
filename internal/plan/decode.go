package plan

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// Decode reads an encoded plan, which may come from anyone, and validates it.
// The result shares no memory with data. Every error is a *fault.Error.
func Decode(data []byte) (*Plan, error) {
	p, err := parse(data)
	if err != nil {
		var faults fault.List
		faults.Add(fault.Place{File: "plan"}, err)
		return nil, faults.Err()
	}
	if err := p.Err(); err != nil {
		return nil, err
	}
	return p, nil
}

func parse(data []byte) (*Plan, error) {
	rest, ok := bytes.CutPrefix(data, []byte(magic))
	if !ok {
		return nil, errors.New("not an encoded plan")
	}
	d := &decoder{rest: rest}
	if version := d.uint32(); d.err == nil && version != formatVersion {
		return nil, fmt.Errorf("written in format %d, and this version of nestgrid reads format %d", version, formatVersion)
	}
	header := d.list(1)
	if d.err != nil {
		return nil, d.err
	}
	p, err := parseHeader(header)
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(p.Books) && d.err == nil; i++ {
		p.Books[i].IDs = d.ids()
		p.Books[i].Columns = d.columns()
	}
	if p.Scenarios != nil && d.err == nil {
		p.Scenarios.Columns = d.columns()
	}
	if d.err == nil && len(d.rest) > 0 {
		return nil, fmt.Errorf("%d bytes follow the end", len(d.rest))
	}
	return p, d.err
}

func parseHeader(header []byte) (*Plan, error) {
	if !modest(header) {
		return nil, errors.New("more entries than the limits allow")
	}
	var p Plan
	reader := json.NewDecoder(bytes.NewReader(header))
	reader.DisallowUnknownFields()
	if err := reader.Decode(&p); err != nil {
		return nil, fmt.Errorf("damaged, or from a later version of nestgrid: %s", fault.Short(err.Error()))
	}
	if reader.InputOffset() != int64(len(header)) {
		return nil, errors.New("damaged: text follows the header")
	}
	return &p, nil
}

// plainLists are the JSON lists of numbers or names, which take about as much
// memory as text. In any other, two bytes can stand for a whole struct.
var plainLists = map[string]bool{"maturities": true, "rates": true, "basic": true, "q": true, "groups": true, "schedules": true, "cells": true}

// modest reports whether the header has no more structs than a valid plan can,
// before any memory is spent on them.
func modest(header []byte) bool {
	const (
		motions    = MaxEquities + 2*MaxIssuers + 9
		capital    = 3*MaxExposures + MaxBooks + 10_000 // the last for the rules
		maxStructs = MaxFunds + MaxHoldings + MaxAssets + MaxTables + MaxBooks + MaxIssuers + MaxRatings*(MaxRatings+1) + motions*(motions+1)/2 + capital
		maxDepth   = 16
	)
	var (
		counted [maxDepth + 1]bool
		key     []byte
	)
	depth, structs := 0, 0
	for i := 0; i < len(header) && structs <= maxStructs; i++ {
		switch c := header[i]; c {
		case '"':
			end := stringEnd(header, i)
			key, i = header[i+1:end], end
		case '[', '{':
			if depth++; depth > maxDepth {
				return false
			}
			counted[depth] = c == '[' && !plainLists[string(key)]
		case ']', '}':
			depth = max(0, depth-1)
		case ',':
			if counted[depth] {
				structs++
			}
		}
	}
	return structs <= maxStructs
}

// decoder reads the binary part. After an error, every read gives nothing.
type decoder struct {
	rest []byte
	err  error
}

func (d *decoder) take(n uint64) []byte {
	if d.err == nil && n > uint64(len(d.rest)) {
		d.err = errors.New("cut short")
	}
	if d.err != nil {
		return nil
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

func (d *decoder) uint32() uint32 {
	if raw := d.take(4); raw != nil {
		return le.Uint32(raw)
	}
	return 0
}

// list reads a count, and that many entries of the given size.
func (d *decoder) list(size uint64) []byte { return d.take(size * uint64(d.uint32())) }

func (d *decoder) ids() []string {
	lengths := d.list(4)
	var total uint64
	for i := 0; i < len(lengths); i += 4 {
		total += uint64(le.Uint32(lengths[i:]))
	}
	text := string(d.take(total))
	if d.err != nil || len(lengths) == 0 {
		return nil
	}
	ids := make([]string, len(lengths)/4)
	for i := range ids {
		n := le.Uint32(lengths[4*i:])
		ids[i], text = text[:n], text[n:]
	}
	return ids
}

func (d *decoder) columns() map[string]Column {
	const maxColumns = 16 * MaxEquities
	n := d.uint32()
	if n > maxColumns {
		d.err = fmt.Errorf("a book has %d columns", n)
	}
	columns := map[string]Column{}
	previous := ""
	for ; n > 0 && d.err == nil; n-- {
		name := string(d.list(1))
		if d.err == nil && name <= previous {
			d.err = errors.New("a book's columns are out of order")
		}
		columns[name] = Column{Numbers: d.numbers(), Refs: d.refs()}
		previous = name
	}
	return columns
}

func (d *decoder) numbers() (numbers []float64) {
	raw := d.list(8)
	if len(raw) > 0 {
		numbers = make([]float64, len(raw)/8)
	}
	for i := range numbers {
		numbers[i] = math.Float64frombits(le.Uint64(raw[8*i:]))
	}
	return numbers
}

func (d *decoder) refs() (refs []uint32) {
	raw := d.list(4)
	if len(raw) > 0 {
		refs = make([]uint32, len(raw)/4)
	}
	for i := range refs {
		refs[i] = le.Uint32(raw[4*i:])
	}
	return refs
}
