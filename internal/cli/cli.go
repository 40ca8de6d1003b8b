// Package cli is the nestgrid command.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/heap"
	"github.com/nestgrid/nestgrid/internal/release"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// The exit codes.
const (
	exitFailed      = 1
	exitBadInput    = 2
	exitValidation  = 3
	exitInterrupted = 130
)

// Main runs the process's command line, and returns its exit code.
func Main() int {
	heap.Prepare()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A second Ctrl-C ends the process at once.
	context.AfterFunc(ctx, stop)
	return Run(ctx, os.Args[1:], os.Stdout, os.Stderr)
}

// Run carries out one command line. The end of ctx interrupts it.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{args: args, stdout: stdout, stderr: stderr}
	root := a.root()
	root.SetArgs(append([]string{}, args...))
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if !a.started {
		a.complain(err)
		a.notef("See \"%s --help\".", command.CommandPath())
		return exitBadInput
	}
	if ctx.Err() != nil {
		a.notef("%s", a.located(strings.TrimSpace("Interrupted. "+a.onInterrupt)))
		return exitInterrupted
	}
	if faults, ok := errors.AsType[*fault.Error](err); ok {
		a.notef("%v", faults)
		return exitBadInput
	}
	a.complain(err)
	if errors.Is(err, errValidation) {
		return exitValidation
	}
	for _, kind := range []error{fault.ErrUsage, client.ErrNotFound, client.ErrAmbiguous, client.ErrBadPlan} {
		if errors.Is(err, kind) {
			return exitBadInput
		}
	}
	return exitFailed
}

// app is the state of one command line.
type app struct {
	args           []string
	stdout, stderr io.Writer
	json           bool
	target         submit.Target
	// place repeats the flags that say where runs are.
	place string
	// started is set once the command line has been understood.
	started bool
	// onInterrupt tells the user what became of their run.
	onInterrupt string
	warned      []string
	// reporting is set if the command writes its run's report itself.
	reporting bool
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "nestgrid",
		Short: "Solvency II capital for life insurers, by nested simulation",
		Long: `nestgrid finds the capital (the SCR) that a life insurer needs to survive the
worst 0.5% of next year's outcomes. It simulates a real-world year many times,
and values the whole company inside each one, on this machine or on a cluster.

MODEL is a model file, or a folder with a model.yaml. ID is a run's id, or any
unique start of it.

Exit codes: 0 done, 1 failed, 2 bad usage or input, 3 a validation failed,
130 interrupted.`,
		Example: `  nestgrid init my-company
  nestgrid check my-company
  nestgrid run my-company --report scr.html
  nestgrid capital my-company`,
		Version:           release.Version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: a.begin,
	}
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print one JSON object on standard output")
	flags.StringVar(&a.target.Data, "data", "", "keep runs in `DIR` (default $NESTGRID_DATA, or "+submit.DefaultData+")")
	flags.StringVar(&a.target.Server, "server", "", "use the cluster at `HOST:PORT` (default $NESTGRID_SERVER)")
	flags.StringVar(&a.target.Credentials, "credentials", "", "secure the cluster with the credentials in `FILE` (default $NESTGRID_CREDENTIALS)")
	flags.BoolVar(&a.target.Insecure, "insecure", false, "allow a cluster beyond loopback with no credentials, open to all who reach it")
	_ = root.MarkPersistentFlagDirname("data")

	cobra.EnableCommandSorting = false
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title})
		for _, command := range commands {
			command.GroupID = title
			root.AddCommand(command)
		}
	}
	group("Models:", a.initCommand(), a.checkCommand(), a.valueCommand(), a.runCommand(), a.capitalCommand(), a.sweepCommand(), a.uncertaintyCommand(), a.explainCommand(), a.regimeCommand(), a.schemaCommand())
	group("Scenarios:", a.curveCommand(), a.validateCommand(), a.scenariosCommand(), a.calibrateCommand())
	group("Runs:", a.runsCommand(), a.statusCommand(), a.resumeCommand(), a.cancelCommand(), a.deleteCommand(), a.exportCommand(), a.serveCommand(), a.reportCommand(), a.diffCommand())
	group("Clusters:", a.coordinatorCommand(), a.workerCommand(), a.workersCommand(), a.credentialsCommand())
	root.AddCommand(a.versionCommand())
	root.SetOut(a.stdout)
	root.InitDefaultCompletionCmd()
	// Cobra checks the arguments only of a command that can run.
	completion, _, _ := root.Find([]string{"completion"})
	completion.RunE = func(command *cobra.Command, _ []string) error { return command.Help() }
	help := root.HelpFunc()
	root.SetHelpFunc(func(command *cobra.Command, args []string) {
		tidyFlags(command)
		help(command, args)
	})
	return root
}

// keepNoRuns are the commands that never look at a folder of runs or a cluster.
var keepNoRuns = strings.Fields("init check explain regime schema curve validate scenarios calibrate credentials version completion")

// tidyFlags keeps out of a command's help the flags and the defaults that mean nothing to it.
func tidyFlags(command *cobra.Command) {
	var idle []string
	switch path := strings.Fields(command.CommandPath()); {
	case len(path) == 1:
	case slices.Contains(keepNoRuns, path[1]):
		idle = []string{"data", "server", "credentials", "insecure"}
	case path[1] == "coordinator" || path[1] == "serve":
		idle = []string{"server"}
	case path[1] == "worker" || path[1] == "workers":
		idle = []string{"data"}
	}
	for _, name := range idle {
		command.Flag(name).Hidden = true
	}
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Value.Type() == "stringToString" {
			flag.DefValue = ""
		}
	})
}

// begin settles where runs are: a flag overrides both variables.
func (a *app) begin(command *cobra.Command, _ []string) error {
	for _, name := range []string{"data", "server", "credentials"} {
		switch flag := command.Flag(name); {
		case flag == nil || !flag.Changed:
		case flag.Value.String() == "":
			return fmt.Errorf("--%s is empty; give it a value, or leave it out", name)
		case !strings.Contains(flag.Value.String(), "-----BEGIN"):
			a.place += " --" + name + " " + typed(flag.Value.String())
		}
	}
	if a.target.Insecure {
		a.place += " --insecure"
	}
	switch t := &a.target; {
	case t.Data != "" && t.Server != "":
		return errors.New("--data keeps runs here, and --server on a cluster; give only one")
	case t.Data == "" && t.Server == "":
		t.Data, t.Server = os.Getenv("NESTGRID_DATA"), os.Getenv("NESTGRID_SERVER")
	}
	if a.target.Credentials != "" && a.target.Server == "" && command.Name() != "coordinator" && command.Name() != "serve" {
		return errors.New("--credentials is for a cluster; name it with --server or NESTGRID_SERVER")
	}
	a.target.Credentials = cmp.Or(a.target.Credentials, os.Getenv("NESTGRID_CREDENTIALS"))
	a.started = true
	return nil
}

// takes accepts exactly one argument, and says what it is.
func takes(what string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) == 1 && args[0] != "" {
			return nil
		}
		return fmt.Errorf("%s takes one argument, %s; it was given %s", command.Name(), what, quoteAll(args))
	}
}

func quoteAll(args []string) string {
	if len(args) == 0 {
		return "none"
	}
	var quoted []string
	for _, arg := range args {
		quoted = append(quoted, fault.Quote(arg))
	}
	return fault.Join(quoted, "and")
}

func (a *app) complain(err error) {
	lines := strings.Split(strings.TrimSpace(strings.ReplaceAll(err.Error(), "\t", "  ")), "\n")
	for i, line := range lines {
		lines[i] = fault.Printable(line)
	}
	a.notef("nestgrid: %s", a.located(strings.Join(lines, "\n")))
}

var runAdvice = regexp.MustCompile(`"(nestgrid (?:runs|(?:resume|cancel|status) [0-9a-f]+))"`)

// located adds this command line's own flags to the commands that a text
// suggests, so that they look for runs in the same place.
func (a *app) located(text string) string {
	return runAdvice.ReplaceAllStringFunc(text, func(advice string) string { return advice[:len(advice)-1] + a.place + `"` })
}

// typed is an argument as it would be given to a shell.
func typed(argument string) string {
	if argument = fault.Printable(argument); strings.ContainsAny(argument, " &;()$*") {
		return "'" + argument + "'"
	}
	return argument
}

// withClient runs f on the grid that the flags name.
func (a *app) withClient(ctx context.Context, f func(*client.Client) error) error {
	c, err := a.target.Connect(ctx)
	if err != nil {
		return err
	}
	err = f(c)
	return errors.Join(err, c.Close())
}
