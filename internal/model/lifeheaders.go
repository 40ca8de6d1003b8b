package model

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// lifeAliases leave out "death rate" and its like, by which demographers mean mx.
var lifeAliases = map[string][]string{
	ageField: headerList("x, ages, age x, age (x), exact age, âge, âge x, alter, alter x, vollendetes alter, età, edad, leeftijd"),
	qx: headerList("q, q(x), qy, q(y), death probability, probability of death, probability of dying, quotient de mortalité, probabilité de décès, " +
		"sterbewahrscheinlichkeit, probabilità di morte, probabilidad de muerte, probabilidad de fallecimiento, riesgo de muerte, sterftekans"),
	lx:           headerList("l(x), ly, l(y), survivors, number of survivors, number surviving, number of lives, survivants, überlebende, sopravviventi, supervivientes"),
	issueAge:     headerList("age at issue, entry age, age at entry, select age, eintrittsalter"),
	"year":       headerList("calendar year, année, jahr, kalenderjahr, anno, año"),
	"birth_year": headerList("year of birth, génération, année de naissance, geburtsjahr, anno di nascita, año de nacimiento"),
	scaleField:   headerList("improvement, improvement rate"),
}

// lifeField is a column of any life table's file.
func lifeField(name string) table.Field {
	kind := table.Rate
	switch name {
	case lx, anyValue:
		kind = table.Amount
	case ageField, issueAge, attainedAge:
		kind = table.Years
	}
	return table.Field{Name: name, Kind: kind, Aliases: lifeAliases[name]}
}

// otherMeasures are the columns that stand beside qx and lx, named by what they hold.
var otherMeasures = []table.Field{
	{Name: "central death rates (mx), which are higher than qx", Aliases: headerList("mx, m(x), central death rate, central rate of mortality")},
	{Name: "probabilities of survival (px)", Aliases: headerList("px, p(x), survival probability, probability of surviving, probabilité de survie, " +
		"überlebenswahrscheinlichkeit, probabilità di sopravvivenza, probabilità prospettive di sopravvivenza")}, //nolint:misspell // It is Italian.
	{Name: "life expectancies (ex)", Aliases: headerList("ex, e(x), life expectancy, expectation of life, espérance de vie, lebenserwartung, speranza di vita, esperanza de vida")},
	{Name: "numbers of deaths", Aliases: headerList("dx, d(x), deaths, décès, gestorbene, decessi, defunciones")},
	{Name: "years lived", Aliases: headerList("tx, t(x), ax, a(x), exposure, exposures, person years, anni vissuti")},
}

// otherMeasure says what a column holds if its header rules out qx and lx, or gives "".
func otherMeasure(top table.Top, column int) string {
	header := top.Headers[column]
	if strings.HasPrefix(header, "L") && lifeField(lx).Matches(header) && survivorsHeader(top) != "" {
		return "years lived"
	}
	if i := slices.IndexFunc(otherMeasures, func(f table.Field) bool { return f.Matches(header) }); i >= 0 {
		return otherMeasures[i].Name
	}
	return ""
}

// survivorsHeader is the l(x) of a file that also has L(x), or "".
func survivorsHeader(top table.Top) string {
	for _, header := range top.Headers {
		if rest, ok := strings.CutPrefix(header, "l"); ok && lifeField(lx).Matches(header) && slices.Contains(top.Headers, "L"+rest) {
			return header
		}
	}
	return ""
}

// checkLifeHeaders fails if the columns that the model names are not one each, or are
// headed as something else.
func (l *loader) checkLifeHeaders(n *node, source table.Source, top table.Top) bool {
	if !l.checkRepeats(n, source, top) || !l.checkOneSex(source, top) {
		return false
	}
	for _, measure := range []string{qx, lx, anyValue} {
		for _, column := range top.Find(source.Columns[measure]) {
			if holds := otherMeasure(top, column); holds != "" && !isMeant(n) {
				l.faults.Addf(headerPlace(source, top), "column %s holds %s; name the column of qx or lx instead, %s", fault.Quote(top.Headers[column]), holds, orMeant)
				return false
			}
		}
	}
	return true
}

// noValues is the fault of a file with neither qx nor lx. It offers what the headers suggest.
func noValues(top table.Top) error {
	const problem = "there is no column qx or lx"
	var candidates, points []int
	var holds []string
	age, stacked := ageField, false
	for column, header := range top.Headers {
		switch other := otherMeasure(top, column); {
		case lifeField(ageField).Matches(header):
			age = table.AsYAML(header)
		case other != "":
			holds = append(holds, other)
		case header != "":
			candidates, stacked = append(candidates, column), stacked || len(top.Find(header)) > 1
			if parts := numberLabel().FindStringSubmatch(header); parts != nil {
				point, _ := strconv.Atoi(parts[1]) // They are a few digits.
				points = append(points, point)
			}
		}
	}
	switch wide := len(points) > 1 && len(points) == len(candidates); {
	case wide && plan.YearRange.Holds(float64(points[0])):
		return fmt.Errorf("%s, but there are years; move the file's keys under by_birth_year or by_calendar_year, or take one year with column: %d", problem, points[0])
	case wide:
		return fmt.Errorf("%s, but there are numbers like durations; for select rates, move the file's keys under select, with columns: {%s: %s} or columns: {%s: %[3]s}; or take one column with column: HEADER",
			problem, attainedAge, age, issueAge)
	case stacked:
		return fmt.Errorf("%s; name one by its place, such as column: %s (%s)", problem, place(candidates[0]), stacksOf(top, candidates))
	case len(candidates) == 0 && len(holds) > 0:
		return fmt.Errorf("%s, only %s; work out qx from them, or use the publisher's life table", problem, fault.Join(slices.Compact(holds), "and"))
	}
	var headers []string
	for _, column := range candidates {
		headers = append(headers, table.AsYAML(top.Headers[column]))
	}
	return fmt.Errorf("%s; name one in the model, with columns: {qx: HEADER} or columns: {lx: HEADER}%s",
		problem, either(headers == nil, "", ", where HEADER is "+fault.Join(headers, "or")))
}

// trendHeader is the DAV's name for a trend in the logarithm of the rates.
var trendHeader = regexp.MustCompile(`^F_?\d?\([xy]\)$`)

// isTrend reports whether a scale's column is headed as the F of exp(-F t).
func isTrend(source table.Source, top table.Top) bool {
	columns := top.Find(source.Columns[scaleField])
	return len(columns) == 1 && slices.ContainsFunc(top.Stack(columns[0]), trendHeader.MatchString)
}
