package diff

import "github.com/nestgrid/nestgrid/internal/submit"

// FileChange is a file whose bytes differ. A side is nil if that run read none there.
type FileChange struct {
	// Key is the place in the model that names the file, or "model".
	Key string `json:"key"`
	Old *File  `json:"old"`
	New *File  `json:"new"`
}

// File is an input, as it was when its run was first submitted.
type File struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// filesOf has a list for each key, since a table can be made of several files.
func filesOf(d submit.Details) map[string][]*File {
	files := map[string][]*File{}
	add := func(key, path, hash string) { files[key] = append(files[key], &File{path, hash}) }
	if d.Path != "" {
		add("model", d.Path, d.SHA256)
	}
	for _, f := range d.Files {
		add(f.Key, f.Path, f.SHA256)
	}
	for _, f := range d.Products {
		add("products."+f.Name, f.Path, f.SHA256)
	}
	return files
}

func fileChanges(before, after submit.Details) []FileChange {
	a, b, found := filesOf(before), filesOf(after), []FileChange{}
	for _, key := range keysOf(a, b) {
		for i := range max(len(a[key]), len(b[key])) {
			c := FileChange{key, at(a[key], i), at(b[key], i)}
			if c.Old == nil || c.New == nil || c.Old.SHA256 != c.New.SHA256 {
				found = append(found, c)
			}
		}
	}
	return found
}

// at is zero past the end.
func at[T any](list []T, i int) (item T) {
	if i < len(list) {
		item = list[i]
	}
	return item
}
