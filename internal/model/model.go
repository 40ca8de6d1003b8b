// Package model reads a model file, and the files that it names, into a plan.
//
// The text is tidied (tidy.go), and its YAML becomes a tree of nodes (yaml.go),
// which --set edits (set.go). The loader walks it, checking keys against the
// tables in keys.go, from which the JSON Schema is made too. What a value may be
// is package plan's business; its faults are traced back to their lines.
//
// Only + - * / and package fmath are applied to what goes into a plan, so that
// its bits, and so a run's id, are the same on every CPU.
package model

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
	"github.com/nestgrid/nestgrid/internal/table"
)

// FileName is the model file that a folder stands for.
const FileName = "model.yaml"

// Model is a valid model with all its files read.
type Model struct {
	// Name, Currency and ValuationDate (as 2025-12-31) are printable, and empty
	// if not given. They are not in the plan: the date only picks life tables' rates.
	Name, Currency, ValuationDate string
	// Rules are the standard formula's, with the model's overrides. They must not be changed.
	Rules *regime.Rules
	// Description says what was read, and how.
	Description *Description

	plan plan.Plan
	// capital is computed when it is first wanted.
	capital func() (*plan.Capital, error)
}

// Supports fails if the model is valid, but not for that task.
func (m *Model) Supports(task plan.Task) error {
	if task != plan.TaskCapital {
		return nil
	}
	_, err := m.capital()
	return err
}

// Plan returns the computation of a task that the model supports. Plans from one
// model share their lists, which must not be changed.
func (m *Model) Plan(task plan.Task) *plan.Plan {
	p := m.plan
	if p.Task, p.Run = task, p.Run.For(task); task != plan.TaskRun {
		p.Scenarios = nil
	}
	if task == plan.TaskCapital {
		p.Capital, _ = m.capital()
	}
	return &p
}

// ByPolicy is the same model, with a valuation that values each policy too.
func (m Model) ByPolicy() *Model {
	m.plan.Run.ByPolicy = true
	return &m
}

// Load reads the model file at path, or in the folder at path, after applying
// each KEY=VALUE of sets. Its error is a *fault.Error with every mistake found.
func Load(path string, sets []string) (*Model, error) {
	path = modelFile(path)
	text, err := readModel(path)
	if err == nil && slices.Contains(tableExtensions, strings.ToLower(filepath.Ext(path))) {
		err = errors.New(`this is a table; expected a YAML file that names it, such as the one that "nestgrid init DIR" writes`)
	}
	if err != nil {
		var faults fault.List
		faults.Addf(fault.Place{File: path}, "cannot read the model: %v", err)
		return nil, faults.Err()
	}
	return load(path, text, sets)
}

var tableExtensions = []string{".csv", ".xlsx", ".xlsm", ".xls", ".parquet"}

func modelFile(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return filepath.Join(path, FileName)
	}
	return path
}

func readModel(path string) ([]byte, error) {
	// The limit is on the text as UTF-8, which UTF-16 takes twice the bytes for.
	return readAtMost(path, 2*maxModelBytes+2, fmt.Errorf(tooLarge, maxModelBytes>>20))
}

func readAtMost(path string, most int, tooLong error) ([]byte, error) {
	file, err := table.OpenFile(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	text, err := io.ReadAll(io.LimitReader(file, int64(most)+1))
	if len(text) > most {
		return nil, tooLong
	}
	return text, err
}

func load(path string, text []byte, sets []string) (*Model, error) {
	l := &loader{dir: filepath.Dir(path), failed: map[string]bool{}, said: map[utterance]bool{}, implied: map[*node]string{}}
	l.faults.Order(path)
	l.root = (&expander{file: path, faults: &l.faults, numbered: true}).parse(text)
	if !l.is(l.root, mapping, "keys such as version, market and books (nestgrid init writes an example)") {
		return nil, l.faults.Err()
	}
	if len(sets) > maxSets {
		l.faults.Addf(fault.Place{File: "--set"}, "is given %d times; the limit is %d, so put the changes in the model file", len(sets), maxSets)
		return nil, l.faults.Err()
	}
	for _, assignment := range sets {
		l.set(assignment)
	}
	digest := sha256.Sum256(text)
	d := &l.description
	d.Path, d.SHA256, d.Sets = path, hex.EncodeToString(digest[:]), slices.Clone(sets)
	if l.faults.Len() <= flood {
		l.read()
	}
	if err := l.faults.Err(); err != nil {
		return nil, err
	}

	// The plan was validated in the file's order, for the sake of the paths.
	market := &l.plan.Market
	market.Correlations = slices.DeleteFunc(market.Correlations, func(c plan.Correlation) bool { return c.Value == 0 })
	slices.SortFunc(market.Correlations, func(x, y plan.Correlation) int { return cmp.Or(x.A-y.A, x.B-y.B) })
	m, section := &Model{Name: d.Name, Currency: d.Currency, ValuationDate: d.ValuationDate, Rules: l.capital.Rules, Description: l.describe(), plan: l.plan}, l.capital
	m.capital = sync.OnceValues(func() (*plan.Capital, error) { return withShocks(section, m.plan, m.Description) })
	return m, nil
}

func (l *loader) read() {
	root := l.root
	l.object(root, modelKeys)
	if version := l.whole(root.get("version"), 1); version != 1 {
		l.failf(root.get("version"), "is %d; this version of nestgrid reads version 1", version)
	}
	l.description.Name = l.label(root.get("name"))
	l.description.Currency = l.label(root.get("currency"))
	l.description.ValuationDate = l.date(root.get("valuation_date"))

	l.readMarket(root.get("market"))
	l.readFunds(root.get("funds"))
	l.readAssets(root.get("assets"))
	l.readTables(root.get("tables"))
	l.readProducts(root.get("products"))
	l.readBooks(root.get("books"))
	l.readSettings(root.get("run"))
	l.questionRates()
	l.validate()
	l.readCapital(root.get("capital"))
	l.readScenarios(root.get("run").get("scenarios"))
}
