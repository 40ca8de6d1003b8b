//go:build unix

package e2e

import (
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	inline      = regexp.MustCompile("`([^`]+)`")
	commandName = regexp.MustCompile(`^nestgrid((?: [a-z][a-z-]*)+)(?: --[a-z-]+(?: [A-Z:]+)?)*$`)
	subcommand  = regexp.MustCompile(`^nestgrid( [a-z][a-z-]*)+`)
	flagName    = regexp.MustCompile(`--[a-z-]+`)
	placeholder = regexp.MustCompile(`\b[A-Z]{2,}\b`)
	testName    = regexp.MustCompile(`(?m)^func ((?:Test|Benchmark)\w+)`)
)

// instances fill in the placeholders that depend on their command.
var instances = map[string]string{
	"nestgrid COMMAND --help":            "nestgrid run --help",
	"nestgrid init DIR --example NAME":   "nestgrid init DIR --example annuity",
	"nestgrid explain MODEL --fund NAME": "nestgrid explain examples/segregated-fund --fund general",
}

// Within a sentence, nestgrid's commands are run. The others start a test or a script
// themselves, some for hours, so it is enough that they find it.
func TestCommandsInTheManualsSentencesWork(t *testing.T) {
	var spans []string
	for _, page := range manualPages(t) {
		for _, span := range inline.FindAllStringSubmatch(fenced.ReplaceAllString(source(t, page), ""), -1) {
			spans = append(spans, strings.Join(strings.Fields(span[1]), " "))
		}
	}
	slices.Sort(spans)
	for _, span := range slices.Compact(spans) {
		switch program, rest, _ := strings.Cut(span, " "); {
		case program == "nestgrid" && rest != "":
			t.Run(span, func(t *testing.T) { followInline(t, span) })
		case program == "make" && rest != "":
			for _, target := range strings.Fields(rest) {
				if !strings.Contains(target, "=") && !strings.Contains(source(t, "Makefile"), "\n"+target+":") {
					t.Errorf("%s: the Makefile has no %s", span, target)
				}
			}
		case strings.HasPrefix(span, "go test "):
			findsTests(t, span)
		case strings.HasPrefix(program, "scripts/") || strings.HasPrefix(program, ".ci/"):
			if _, err := fs.Stat(repository, path.Clean(program)); err != nil {
				t.Errorf("%s: %v", span, err)
			}
		}
	}
	for span := range instances {
		if !slices.Contains(spans, span) {
			t.Errorf("instances has %q, which the manual does not show", span)
		}
	}
}

func TestTheManualsTableOfCommandsIsTrue(t *testing.T) {
	_, table, _ := strings.Cut(source(t, "docs/commands.md"), "| Command | Does |\n")
	table, _, _ = strings.Cut(table, "\n\n")
	var listed []string
	for row := range strings.Lines(table) {
		cell, _, _ := strings.Cut(row, " | ")
		for _, span := range inline.FindAllStringSubmatch(cell, -1) {
			helpFor(t, "nestgrid "+span[1])
			listed = append(listed, strings.Fields(span[1])[0])
		}
	}
	// Completion has a line for each command, and then one of its own that starts with a colon.
	for line := range strings.Lines(execute(t, "__complete", "")) {
		if name := strings.Fields(line)[0]; name[0] != ':' && name != "help" && !slices.Contains(listed, name) {
			t.Errorf("docs/commands.md does not list %s", name)
		}
	}
}

func followInline(t *testing.T, command string) {
	if onlyNamed(t, command) {
		return
	}
	if instance, ok := instances[command]; ok {
		command = instance
	}
	command = strings.NewReplacer("MODEL", "model.yaml", "DIR", "new", "ID", "3fa9", "OLD", "3fa9", "NEW", "7c21").Replace(command)
	if word := placeholder.FindString(command); word != "" {
		t.Fatalf("say in instances what %s stands for", word)
	}
	newReader(t).follow(command)
}

// onlyNamed is true of a command shown without the arguments that it needs: "nestgrid curve --json".
func onlyNamed(t *testing.T, command string) bool {
	parts := commandName.FindStringSubmatch(command)
	if parts == nil {
		return false
	}
	name := "nestgrid" + parts[1]
	return regexp.MustCompile(`Usage:\s+` + name + ` [^[]|` + name + ` \[command\]`).MatchString(helpFor(t, command))
}

// helpFor checks that a command exists, with every flag that is shown on it.
func helpFor(t *testing.T, command string) string {
	t.Helper()
	name := subcommand.FindString(command)
	help := execute(t, with(strings.Fields(name)[1:], "--help")...)
	if !strings.Contains(help, name) {
		t.Errorf("there is no %s", name)
	}
	for _, flag := range flagName.FindAllString(command, -1) {
		if !strings.Contains(help, " "+flag+" ") {
			t.Errorf("%s has no %s", name, flag)
		}
	}
	return help
}

// findsTests is needed because go test passes when its pattern matches nothing.
func findsTests(t *testing.T, command string) {
	var names []string
	pattern, words := "", strings.Fields(command)
	for i, word := range words {
		if i > 0 && (words[i-1] == "-run" || words[i-1] == "-bench") && word != "'^$'" {
			pattern, _, _ = strings.Cut(strings.Trim(word, "'"), "/")
		} else if strings.HasPrefix(word, "./") {
			files, err := fs.Glob(repository, path.Join(strings.ReplaceAll(word, "...", "*"), "*_test.go"))
			check(t, err)
			for _, file := range files {
				for _, name := range testName.FindAllStringSubmatch(source(t, file), -1) {
					names = append(names, name[1])
				}
			}
		}
	}
	if !slices.ContainsFunc(names, regexp.MustCompile(pattern).MatchString) {
		t.Errorf("%s finds nothing to run", command)
	}
}
