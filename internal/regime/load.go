package regime

import (
	"embed"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"time"

	"go.yaml.in/yaml/v3"
)

//go:embed *.yaml
var files embed.FS

// Years are those of the regimes.
var Years = []int{2016, 2027}

// On is the year of the regime that is in force on a day.
func On(day time.Time) int {
	if day.Before(time.Date(2027, time.January, 30, 0, 0, 0, 0, time.UTC)) {
		return Years[0]
	}
	return Years[1]
}

// Text is a regime's file.
func Text(year int) (string, error) {
	text, err := files.ReadFile(strconv.Itoa(year) + ".yaml")
	if err != nil {
		return "", unknownYear(year)
	}
	return string(text), nil
}

func unknownYear(year int) error {
	return fmt.Errorf("is %d; expected %d or %d", year, Years[0], Years[1])
}

// Load reads a regime's file. Each call's rules are the caller's own.
func Load(year int) (*Rules, error) {
	text, err := Text(year)
	if err != nil {
		return nil, err
	}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		return nil, err
	}
	r := &Rules{Year: year, Correlations: Correlations{
		Basic: triangle(BasicRisks), Market: triangle(MarketRisks[:len(MarketRisks)-1]), Life: triangle(LifeRisks),
		InterestUp: triangle(MarketRisks)["interest"], InterestDown: triangle(MarketRisks)["interest"],
	}}
	if err := r.root().assign(r.plain(document.Content[0], ""), func(string) {}); err != nil {
		return nil, fmt.Errorf("%d.yaml: %w", year, err)
	}
	slices.Sort(r.Secondary)
	return r, nil
}

func (r *Rules) root() figure { return figure{value: reflect.ValueOf(r).Elem(), high: 1} }

// triangle has a 0 for each pair.
func triangle(risks []string) Matrix {
	m := Matrix{}
	for i, risk := range risks[1:] {
		m[risk] = Row{}
		for _, earlier := range risks[:i+1] {
			m[risk][earlier] = 0
		}
	}
	return m
}

// plain turns YAML into what Set takes, and notes the paths that are marked as secondary.
func (r *Rules) plain(n *yaml.Node, path string) any {
	if n.Tag == "!secondary" {
		r.Secondary = append(r.Secondary, path)
	}
	switch n.Kind {
	case yaml.MappingNode:
		entries := map[string]any{}
		for pair := range slices.Chunk(n.Content, 2) {
			entries[pair[0].Value] = r.plain(pair[1], join(path, pair[0].Value))
		}
		return entries
	case yaml.SequenceNode:
		entries := []any{}
		for i, entry := range n.Content {
			entries = append(entries, r.plain(entry, join(path, strconv.Itoa(i))))
		}
		return entries
	}
	return n.Value
}
