package queue

import (
	"crypto/subtle"
	"regexp"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/nestgrid/nestgrid/internal/grid/security"
)

// inboxes is where workers get replies, each under its connection's name.
const inboxes = "nestgrid.inbox."

var plainToken = regexp.MustCompile(`^[A-Za-z0-9]+$`)

// guard admits two kinds of client to an embedded server: the coordinator, which
// knows a secret that never leaves its process, and workers, which can take tasks
// and acknowledge them but not publish any.
type guard struct{ secret string }

func (g guard) Check(c server.ClientAuthentication) bool {
	claims := c.GetOpts()
	if subtle.ConstantTimeCompare([]byte(claims.Token), []byte(g.secret)) == 1 {
		return true
	}
	if security.Peer(c.GetTLSConnectionState()).Role != security.Worker || !plainToken.MatchString(claims.Name) {
		return false
	}
	c.RegisterUser(&server.User{Username: string(security.Worker), Permissions: &server.Permissions{
		Publish: &server.SubjectPermission{Allow: []string{
			"$JS.API.CONSUMER.MSG.NEXT." + streamName + ".*", "$JS.API.CONSUMER.INFO." + streamName + ".*", "$JS.ACK.>"}},
		Subscribe: &server.SubjectPermission{Allow: []string{inboxes + claims.Name + ".>"}},
	}})
	return true
}
