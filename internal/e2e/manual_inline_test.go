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
	commandName = regexp.MustCompile(`^nestgrid((?: [a-z][a-z-]*)+)((?: --[a-z-]+(?: [A-Z:]+)?)*)$`)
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

func followInline(t *testing.T, command string) {
	if onlyNamed(t, command) {
		return
	}
	if instance, ok := instances[command]; ok {
		command = instance
	}
	command = strings.NewReplacer("MODEL", "model.yaml", "DIR", "new", "ID", "3fa9").Replace(command)
	if word := placeholder.FindString(command); word != "" {
		t.Fatalf("say in instances what %s stands for", word)
	}
	newReader(t).follow(command)
}

// onlyNamed is true of a command shown without the arguments that it needs: "nestgrid curve --json".
// Its help must have those flags.
func onlyNamed(t *testing.T, command string) bool {
	parts := commandName.FindStringSubmatch(command)
	if parts == nil {
		return false
	}
	name, help := "nestgrid"+parts[1], execute(t, strings.Fields(parts[1]+" --help")...)
	for _, word := range strings.Fields(parts[2]) {
		if strings.HasPrefix(word, "--") && !strings.Contains(help, " "+word+" ") {
			t.Errorf("%s has no %s", name, word)
		}
	}
	return regexp.MustCompile(`Usage:\s+` + name + ` [^[]|` + name + ` \[command\]`).MatchString(help)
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
