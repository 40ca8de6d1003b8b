package security

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"

	"software.sslmate.com/src/go-pkcs12"
)

// ForBrowser writes a user's credentials in dir again as PKCS #12, which is what browsers
// import, under a new password. An empty user is the one of user.pem.
func ForBrowser(dir, user string) (path, password string, err error) {
	name := filepath.Join(dir, "user")
	if user != "" {
		name += "-" + user
	}
	c, err := Load(name+".pem", User)
	if err != nil {
		return "", "", err
	}
	// The authority is left out, since some systems trust one that comes with a key unasked.
	path, password = name+".p12", rand.Text()
	data, err := pkcs12.Modern2023.Encode(c.certificate.PrivateKey, c.certificate.Leaf, nil, password)
	if err != nil {
		return "", "", err
	}
	// A file that is written over would keep its mode.
	if err := os.Remove(path); err != nil && !errors.Is(err, os.ErrNotExist) {
		return "", "", err
	}
	return path, password, os.WriteFile(path, data, 0o600)
}
