package cli

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/export"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

// explaining is the flags of explain.
type explaining struct {
	id, book, fund, out string
	row, scenario, path int
}

func (a *app) explainCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "explain MODEL (--policy ID | --fund NAME)",
		Short: "Show one policy, or a segregated fund, step by step",
		Long: `Show one policy's numbers, amounts and cash flows at each step, from the code
that values it. The path is the central scenario, in which every asset earns the
curve's forward rates; or one of the run's outer scenarios, numbered as "export"
numbers them, followed by one of its inner paths.

With --fund, show a segregated fund's accounts at each year of that path.

` + formatsHelp,
		Example: `  nestgrid explain model.yaml --policy A17
  nestgrid explain model.yaml --book savings --row 3
  nestgrid explain model.yaml --policy A17 --scenario 2041 --path 5 --out A17.csv
  nestgrid explain model.yaml --fund general`,
	}
	var e explaining
	flags := command.Flags()
	flags.StringVar(&e.id, "policy", "", "the policy with this `ID`")
	flags.IntVar(&e.row, "row", 0, "or the `N`th policy of its book")
	flags.StringVar(&e.book, "book", "", "look in the book `NAME` only")
	flags.StringVar(&e.fund, "fund", "", "or the accounts of the segregated fund `NAME`")
	flags.IntVar(&e.scenario, "scenario", 0, "follow outer scenario `N` (default the central scenario)")
	flags.IntVar(&e.path, "path", 1, "and then its inner path `N`")
	flags.StringVar(&e.out, "out", "", "also write the rows, with every digit, to `FILE`")
	return withModel(command, func(_ context.Context, m *model.Model) error {
		p := m.Plan(plan.TaskRun)
		if err := checkSideFile(command, "out", e.out, m); err != nil {
			return err
		}
		if err := e.checkPath(flags.Changed("scenario"), flags.Changed("path"), p.Run); err != nil {
			return err
		}
		if flags.Changed("fund") {
			if flags.Changed("policy") || flags.Changed("row") || flags.Changed("book") {
				return fault.Usagef("--fund shows a fund with all its books; leave out --policy, --row and --book")
			}
			return a.explainFund(p, &e)
		}
		book, policy, err := e.find(p.Books, flags.Changed("row"))
		if err != nil {
			return err
		}
		explanation, err := estimate.Explain(p, book, policy, e.scenario, e.path)
		if err != nil {
			return err
		}
		if err := a.writeSideFile(e.out, "", "rows", explanationRows(explanation.Columns, explanation.Rows)); err != nil {
			return err
		}
		return a.print(explanation, display.Explanation(explanation))
	})
}

func (a *app) explainFund(p *plan.Plan, e *explaining) error {
	fund, err := e.findFund(p.Funds)
	if err != nil {
		return err
	}
	explanation, err := estimate.ExplainFund(p, fund, e.scenario, e.path)
	if err != nil {
		return err
	}
	if err := a.writeSideFile(e.out, "", "rows", explanationRows(explanation.Columns, explanation.Rows)); err != nil {
		return err
	}
	return a.print(explanation, display.FundExplanation(explanation))
}

func (e *explaining) findFund(funds []plan.Fund) (int, error) {
	var names []string
	for i := range funds {
		if f := &funds[i]; f.Segregated != nil && f.Name == e.fund {
			return i, nil
		} else if f.Segregated != nil {
			names = append(names, f.Name)
		}
	}
	if names == nil {
		return 0, fault.Usagef(`the model has no segregated fund, and only those keep accounts; "nestgrid scenarios" shows any fund's level`)
	}
	return 0, fault.Usagef("there is no segregated fund %s; expected %s", fault.Quote(e.fund), someOf(names))
}

func (e *explaining) checkPath(scenarioGiven, pathGiven bool, run plan.Settings) error {
	const most = 1 << 30
	scenarios, paths := most, most
	if run.Method == plan.MethodNested {
		scenarios, paths = run.Outer, run.Inner
	}
	switch {
	case !scenarioGiven && pathGiven:
		return fault.Usagef("--path is an inner path of an outer scenario; give --scenario too")
	case !scenarioGiven:
		e.path = 0
	case e.scenario < 1 || e.scenario > scenarios:
		return fault.Usagef("--scenario is %d; expected 1 to %s, the run's outer scenarios", e.scenario, display.Count(scenarios))
	case e.path < 1 || e.path > paths:
		return fault.Usagef("--path is %d; expected 1 to %s, the run's inner paths", e.path, display.Count(paths))
	}
	return nil
}

func (e *explaining) find(books []plan.Book, byRow bool) (book, policy int, err error) {
	var names, matches []string
	for i := range books {
		b := &books[i]
		if names = append(names, b.Name); e.book != "" && b.Name != e.book {
			continue
		}
		at := 0
		if e.id != "" {
			at = slices.Index(b.IDs, e.id)
		}
		if at >= 0 {
			book, policy, matches = i, at, append(matches, b.Name)
		}
	}
	switch {
	case len(books) == 0:
		err = fault.Usagef("the model has no books, and so no policy to explain")
	case byRow && e.id != "":
		err = fault.Usagef("--policy and --row both pick the policy; give only one")
	case e.book != "" && !slices.Contains(names, e.book):
		err = fault.Usagef("there is no book %s; expected %s", fault.Quote(e.book), someOf(names))
	case len(matches) == 0:
		err = fault.Usagef("no policy has the id %s%s", fault.Quote(e.id), e.idHint(books))
	case len(matches) > 1:
		err = fault.Usagef("say which book the policy is in, with --book and %s", someOf(matches))
	case byRow && (e.row < 1 || e.row > books[book].Policies):
		err = fault.Usagef("--row is %d; expected 1 to %s, the policies of book %s", e.row, display.Count(books[book].Policies), fault.Printable(matches[0]))
	case byRow:
		policy = e.row - 1
	case e.id == "" && books[book].Policies > 1:
		err = fault.Usagef("say which policy, with --policy ID or --row N")
	}
	return book, policy, err
}

func (e *explaining) idHint(books []plan.Book) string {
	for i := range books {
		if at := slices.IndexFunc(books[i].IDs, func(id string) bool { return strings.EqualFold(id, e.id) }); at >= 0 {
			return "; book " + fault.Printable(books[i].Name) + " has " + fault.Quote(books[i].IDs[at])
		}
	}
	for i := range books {
		if b := &books[i]; len(b.IDs) > 0 && b.IDs[0] != "" && (e.book == "" || e.book == b.Name) {
			return "; the first in book " + fault.Printable(b.Name) + " is " + fault.Quote(b.IDs[0])
		}
	}
	return "; where policies have no ids, pick one with --book NAME and --row N, or name their column with columns: {id: HEADER}"
}

// someOf lists the first few names.
func someOf(names []string) string {
	const most = 12
	list := "one of " + fault.Printable(strings.Join(names[:min(len(names), most)], ", "))
	if len(names) > most {
		list += " and " + strconv.Itoa(len(names)-most) + " more"
	}
	return list
}

func explanationRows(columns []string, rows [][]float64) export.Table {
	return func(w tabular.Writer) (int, error) {
		err := w.Header(columns)
		for _, row := range rows {
			err = w.Row(nil, row)
		}
		return len(rows), err
	}
}
