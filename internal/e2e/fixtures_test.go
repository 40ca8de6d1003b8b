//go:build unix

package e2e

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
	"github.com/nestgrid/nestgrid/internal/grid/local"
	"github.com/nestgrid/nestgrid/internal/grid/store"
)

var writeFixtures = flag.Bool("write-fixtures", false, "write this format's stored runs into testdata")

// A fixture is a folder with one run, finished and interrupted, as a release stored
// it. Once that release is out, the folder never changes.
type fixture struct {
	dir string

	RunID       string
	Numerics    uint32
	KnownAnswer string
	// Shards is the run's total, and Committed what the interrupted file has of them.
	Shards, Committed int
	Digest            string
	SCR               float64
	// NAVs is a hash of the exported column.
	NAVs string
}

func fixtures(t *testing.T) (all []fixture) {
	t.Helper()
	dirs, err := filepath.Glob("testdata/format-*")
	check(t, err)
	if !slices.Contains(dirs, currentFixture) {
		t.Fatalf("%s is missing; write it with: go test ./internal/e2e -run Fixtures -write-fixtures", currentFixture)
	}
	for _, dir := range dirs {
		f := fixture{dir: dir}
		check(t, json.Unmarshal(read(t, filepath.Join(dir, "expected.json")), &f))
		all = append(all, f)
	}
	return all
}

var currentFixture = filepath.Join("testdata", fmt.Sprint("format-", store.Format))

// unpack puts one of the files into a new data folder.
func (f fixture) unpack(t *testing.T, name string) (data, path string, content []byte) {
	t.Helper()
	packed, err := gzip.NewReader(bytes.NewReader(read(t, filepath.Join(f.dir, name+".db.gz"))))
	check(t, err)
	content, err = io.ReadAll(packed)
	check(t, err)
	data = t.TempDir()
	path = filepath.Join(data, f.RunID+".db")
	check(t, os.WriteFile(path, content, 0o600))
	return data, path, content
}

func (f fixture) pack(t *testing.T, name, path string) {
	t.Helper()
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err := writer.Write(read(t, path))
	check(t, errors.Join(err, writer.Close()))
	check(t, os.WriteFile(filepath.Join(f.dir, name+".db.gz"), packed.Bytes(), 0o666))
}

// outcome fills in what a finished run shows.
func (f fixture) outcome(t *testing.T, data string) fixture {
	t.Helper()
	result := ask(t, "resume", f.RunID, "--data", data)
	rows, err := csv.NewReader(strings.NewReader(execute(t, "export", f.RunID, "--data", data))).ReadAll()
	check(t, err)
	navs, column := sha256.New(), slices.Index(rows[0], "nav")
	for _, row := range rows {
		navs.Write([]byte(row[column] + "\n"))
	}
	f.Digest, f.SCR, f.NAVs = result.Digest, result.SCR, fmt.Sprintf("%x", navs.Sum(nil))
	f.Shards = ask(t, "status", f.RunID, "--data", data).ShardsDone
	return f
}

func writeFixture(t *testing.T) {
	f := fixture{dir: currentFixture, Numerics: quirks{}.Numerics(), KnownAnswer: quirks{}.KnownAnswer()}
	check(t, os.MkdirAll(f.dir, 0o777))
	c := clusterFor(t, reply{}).start()
	c.want = ask(t, with(shortRun, "--set", "run.outer=400", "--set", "run.inner=8000", "--server", c.address, "--detach")...)
	c.worker(quirks{Name: "worker", Holds: []place{last}}).await("holding last")
	f.RunID, f.Committed = c.want.RunID, c.status().ShardsTotal-1
	c.reach(f.Committed)
	kill(c.coordinator)
	f.pack(t, "interrupted", c.file())

	c.start().open(last)
	ask(t, "resume", f.RunID, "--server", c.address)
	f = f.outcome(t, c.data)
	f.pack(t, "finished", c.file())

	text, err := json.MarshalIndent(f, "", "  ")
	check(t, err)
	check(t, os.WriteFile(filepath.Join(f.dir, "expected.json"), append(text, '\n'), 0o666))
}

func TestFixturesOfEveryFormatStillOpen(t *testing.T) {
	if *writeFixtures {
		writeFixture(t)
	}
	for _, f := range fixtures(t) {
		t.Run(f.dir+"/finished", f.testFinished)
		t.Run(f.dir+"/interrupted", f.testInterrupted)
		t.Run(f.dir+"/other numerics", f.testOtherNumerics)
	}
}

func (f fixture) testFinished(t *testing.T) {
	data, path, content := f.unpack(t, "finished")
	if s := ask(t, "status", f.RunID, "--data", data); s.State != "done" {
		t.Errorf("the status is %+v", s)
	}
	if got := f.outcome(t, data); got != f {
		t.Errorf("got %+v, want %+v", got, f)
	}
	wantUntouched(t, path, content)
}

func (f fixture) testInterrupted(t *testing.T) {
	data, path, content := f.unpack(t, "interrupted")
	if s := ask(t, "status", f.RunID, "--data", data); s.State != "interrupted" || s.ShardsDone != f.Committed {
		t.Errorf("the status is %+v", s)
	}
	if engine := (quirks{}); engine.Numerics() != f.Numerics || engine.KnownAnswer() != f.KnownAnswer {
		start(t, nil, "resume", f.RunID, "--data", data).stops(1, f.RunID, "cannot be mixed")
		wantUntouched(t, path, content)
	} else if got := f.outcome(t, data); got != f {
		t.Errorf("got %+v, want %+v", got, f)
	}
}

// testOtherNumerics stands in for the releases to come.
func (f fixture) testOtherNumerics(t *testing.T) {
	for _, engine := range []quirks{{NewNumerics: true}, {OtherBits: true}} {
		for _, name := range []string{"finished", "interrupted"} {
			data, path, content := f.unpack(t, name)
			c, err := local.Open(data, engine, 1)
			check(t, err)
			if status, err := c.Resume(t.Context(), f.RunID); name == "interrupted" {
				gridtest.WantError(t, err, nil, f.RunID, "cannot be mixed")
			} else if !bytes.Contains(status.Answer, []byte(f.Digest)) {
				t.Errorf("the finished run gave %s, %v", status.Answer, err)
			}
			check(t, c.Close())
			wantUntouched(t, path, content)
		}
	}
}
