//go:build unix

package e2e

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	// root is absolute, since each page is followed in a folder of its own.
	root, _    = filepath.Abs(filepath.Join("..", ".."))
	repository = os.DirFS(root)

	fenced = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```")
	// typed finds a command in a block that is not marked as the shell's.
	typed   = regexp.MustCompile(`(?m)^ *(\$ \S|(nestgrid|make|go|docker|kubectl|curl) [a-z-]+( |$)|scripts/)`)
	comment = regexp.MustCompile(`(^|\s)#.*`)
)

// runElsewhere has every command of the manual that this file does not run, with a file
// that does and the words by which it does so. deploy.md says which have only a stand-in.
var runElsewhere = map[string]struct{ file, words string }{
	"make test":                 {".ci/run", "make test\n"},
	"go install ./cmd/nestgrid": {"scripts/check-dist.sh", "install ./cmd/nestgrid"},

	"make dist VERSION=v1.0.0":                          {"Makefile", "test-dist: dist"},
	"sha256sum --check --ignore-missing checksums.txt":  {"scripts/check-dist.sh", "sha256sum --check --ignore-missing"},
	"tar -xzf nestgrid-v1.0.0-linux-amd64.tar.gz":       {"scripts/check-dist.sh", "tar -xzf"},
	"nestgrid-v1.0.0-linux-amd64/nestgrid init company": {"scripts/check-dist.sh", "init company"},

	"CGO_ENABLED=0 GOOS=linux go build -trimpath -o dist/image/nestgrid ./cmd/nestgrid":                                {"scripts/test-cluster", `"GOOS=linux", "go", "build", "-trimpath"`},
	"docker build -f deploy/Dockerfile -t nestgrid dist/image":                                                         {"scripts/test-cluster", `"-f", "deploy/Dockerfile"`},
	`export NESTGRID_COORDINATOR_PEM="$(cat secrets/coordinator.pem)" NESTGRID_WORKER_PEM="$(cat secrets/worker.pem)"`: {"scripts/test-cluster", "NESTGRID_WORKER_PEM="},
	"docker compose -f deploy/compose.yaml -p nestgrid up -d --scale worker=4":                                         {"scripts/test-cluster", `"up", "-d", "--scale"`},

	"kubectl create secret generic nestgrid-coordinator --from-file=secrets/coordinator.pem": {"tools/deploycheck/kubernetes_test.go", "TestVolumesHoldWhatTheFlagsName"},
	"kubectl create secret generic nestgrid-worker --from-file=secrets/worker.pem":           {"tools/deploycheck/kubernetes_test.go", "TestVolumesHoldWhatTheFlagsName"},
	"kubectl apply -f deploy/kubernetes":                                                     {"tools/deploycheck/kubernetes_test.go", "TestContainersServeTheirProbesAndMetrics"},
	"kubectl port-forward service/nestgrid-coordinator 7420 &":                               {"tools/deploycheck/kubernetes_test.go", "TestPortsAgree"},

	"certutil -d sql:$HOME/.pki/nssdb -A -n nestgrid -t C,, -i secrets/ca.pem": {"internal/dashboard/browser_test.go", `"-A", "-n", "nestgrid", "-t", "C,,"`},
	"pk12util -d sql:$HOME/.pki/nssdb -i secrets/user-ada.p12":                 {"internal/dashboard/browser_test.go", `"pk12util", "-d"`},

	"systemctl enable --now nestgrid-coordinator":                                  {"tools/deploycheck/systemd_test.go", "TestSystemdAcceptsTheUnits"},
	"systemctl enable --now nestgrid-worker@grid.example.com":                      {"tools/deploycheck/systemd_test.go", "TestSystemdAcceptsTheUnits"},
	"sbatch --nodes=16 deploy/slurm/run.sbatch model.yaml --set run.outer=1000000": {"tools/deploycheck/slurm_test.go", "TestSlurmJobGivesALocalRunsDigest"},
}

// shownToFail has the exit code of each command that the manual shows failing.
var shownToFail = map[string]int{"nestgrid validate model.yaml --wrong-drift 0.2%": 3}

func TestEveryCommandInTheManualRuns(t *testing.T) {
	var shown []string
	for _, page := range manualPages(t) {
		commands := shownCommands(source(t, page))
		if shown = append(shown, commands...); commands == nil {
			continue
		}
		t.Run(page, func(t *testing.T) {
			r := newReader(t)
			r.fullSize = page == "README.md"
			r.supplyFiles(page)
			for _, command := range commands {
				if _, listed := runElsewhere[command]; !listed {
					r.follow(command)
				}
			}
		})
	}
	for command, by := range runElsewhere {
		if !slices.Contains(shown, command) {
			t.Errorf("runElsewhere has %q, which the manual does not show", command)
		}
		if !strings.Contains(source(t, by.file), by.words) {
			t.Errorf("%s should run %q, but does not have %q", by.file, command, by.words)
		}
	}
}

func source(t *testing.T, path string) string {
	t.Helper()
	text, err := fs.ReadFile(repository, path)
	check(t, err)
	return string(text)
}

func manualPages(t *testing.T) []string {
	pages := []string{"README.md", "examples/README.md"}
	check(t, fs.WalkDir(repository, "docs", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".md") {
			pages = append(pages, path)
		}
		return err
	}))
	return pages
}

// shownCommands has each on one line, without its comment.
func shownCommands(page string) (commands []string) {
	for _, block := range fenced.FindAllStringSubmatch(page, -1) {
		if !slices.Contains([]string{"sh", "bash", "shell", "console"}, block[1]) && !typed.MatchString(block[2]) {
			continue
		}
		for line := range strings.Lines(strings.ReplaceAll(block[2], "\\\n", " ")) {
			if words := strings.Fields(comment.ReplaceAllString(line, "")); len(words) > 0 {
				commands = append(commands, strings.Join(words, " "))
			}
		}
	}
	return commands
}
