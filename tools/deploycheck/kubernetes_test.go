package deploycheck

import (
	"crypto/tls"
	"fmt"
	"maps"
	"net"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/intstr"
)

// selected names the pods that a selector picks.
func (m manifests) selected(t *testing.T, selector *meta.LabelSelector) string {
	s, err := meta.LabelSelectorAsSelector(selector)
	check(t, err)
	var names []string
	for _, name := range slices.Sorted(maps.Keys(m.pods())) {
		if s.Matches(labels.Set(m.pods()[name].Labels)) {
			names = append(names, name)
		}
	}
	return strings.Join(names, " and ")
}

func flagPort(t *testing.T, c core.Container, flag string) int32 {
	t.Helper()
	_, text, _ := net.SplitHostPort(flagValue(c.Args, flag))
	port, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		t.Fatalf("the %s's --%s has no port", c.Name, flag)
	}
	return int32(port)
}

// resolve gives the container's port of a name or number, or 0.
func resolve(c core.Container, port intstr.IntOrString) int32 {
	for _, p := range c.Ports {
		if port == intstr.FromString(p.Name) || port == intstr.FromInt32(p.ContainerPort) {
			return p.ContainerPort
		}
	}
	return 0
}

func probes(c core.Container) []*core.Probe {
	return slices.DeleteFunc([]*core.Probe{c.StartupProbe, c.LivenessProbe, c.ReadinessProbe}, func(p *core.Probe) bool { return p == nil })
}

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func is[T comparable](pointer *T, value T) bool { return pointer != nil && *pointer == value }

func TestSelectorsAndNamesAgree(t *testing.T) {
	m := load(t)
	want(t, "the StatefulSet's pods", m.selected(t, m.coordinator.Spec.Selector), "coordinator")
	want(t, "the Service's pods", m.selected(t, &meta.LabelSelector{MatchLabels: m.service.Spec.Selector}), "coordinator")
	want(t, "the Deployment's pods", m.selected(t, m.workers.Spec.Selector), "worker")
	want(t, "the StatefulSet's Service", m.coordinator.Spec.ServiceName, m.service.Name)
	want(t, "one coordinator", is(m.coordinator.Spec.Replicas, 1), true)
	want(t, "replicas that would fight the autoscaler", m.workers.Spec.Replicas, nil)
	want(t, "the workers' image", m.workers.Spec.Template.Spec.Containers[0].Image, m.coordinator.Spec.Template.Spec.Containers[0].Image)
	for _, a := range m.autoscalers {
		target := a.Spec.ScaleTargetRef
		want(t, "an autoscaler's target", [3]string{target.APIVersion, target.Kind, target.Name}, [3]string{"apps/v1", "Deployment", m.workers.Name})
		want(t, "an autoscaler's name, by which each replaces the other", a.Name, m.autoscalers[0].Name)
	}
	want(t, "a CPU request, which utilization is a share of", m.workers.Spec.Template.Spec.Containers[0].Resources.Requests.Cpu().Sign(), 1)
}

func TestPortsAgree(t *testing.T) {
	m := load(t)
	coordinator, worker := m.pods()["coordinator"].Spec.Containers[0], m.pods()["worker"].Spec.Containers[0]
	want(t, "the workers' server", flagValue(worker.Args, "server"), fmt.Sprint(m.service.Name, ":", flagPort(t, coordinator, "listen")))
	for _, flag := range []string{"listen", "http", "nats-listen"} {
		port := flagPort(t, coordinator, flag)
		want(t, "the coordinator's --"+flag, flagValue(coordinator.Args, flag), fmt.Sprint(":", port))
		// A headless Service cannot renumber a port, and workers are told the pod's own for NATS.
		want(t, "the Service passes on --"+flag, slices.ContainsFunc(m.service.Spec.Ports, func(p core.ServicePort) bool {
			return p.Port == port && resolve(coordinator, p.TargetPort) == port
		}), true)
	}
	for _, c := range []core.Container{coordinator, worker} {
		want(t, c.Name+" has liveness and readiness probes", c.LivenessProbe != nil && c.ReadinessProbe != nil, true)
		for _, p := range probes(c) {
			want(t, c.Name+"'s --http, as a probe needs it", flagValue(c.Args, "http"), fmt.Sprint(":", resolve(c, p.HTTPGet.Port)))
		}
	}
}

// allows applies the policies at both ends of a connection between two of the pods.
func (m manifests) allows(t *testing.T, from, to string, port int32) bool {
	matches := func(peers []networking.NetworkPolicyPeer, ports []networking.NetworkPolicyPort, pod string) bool {
		isPod := func(p networking.NetworkPolicyPeer) bool { return strings.Contains(m.selected(t, p.PodSelector), pod) }
		isPort := func(p networking.NetworkPolicyPort) bool { return is(p.Port, intstr.FromInt32(port)) }
		return (len(peers) == 0 || slices.ContainsFunc(peers, isPod)) && (len(ports) == 0 || slices.ContainsFunc(ports, isPort))
	}
	var out, in bool
	for _, p := range m.policies {
		for _, rule := range p.Spec.Egress {
			out = out || m.selected(t, &p.Spec.PodSelector) == from && matches(rule.To, rule.Ports, to)
		}
		for _, rule := range p.Spec.Ingress {
			in = in || m.selected(t, &p.Spec.PodSelector) == to && matches(rule.From, rule.Ports, from)
		}
	}
	return out && in
}

func TestNetworkPoliciesAllowOnlyTheGrid(t *testing.T) {
	m := load(t)
	var isolated []string
	for _, p := range m.policies {
		want(t, p.Name+"'s directions", fmt.Sprint(p.Spec.PolicyTypes), "[Ingress Egress]")
		isolated = append(isolated, m.selected(t, &p.Spec.PodSelector))
	}
	want(t, "the isolated pods", fmt.Sprint(isolated), "[coordinator worker]")
	coordinator, worker := m.pods()["coordinator"].Spec.Containers[0], m.pods()["worker"].Spec.Containers[0]
	for flag, allowed := range map[string]bool{"listen": true, "nats-listen": true, "http": false} {
		want(t, "a worker reaches --"+flag, m.allows(t, "worker", "coordinator", flagPort(t, coordinator, flag)), allowed)
	}
	for from := range m.pods() {
		want(t, "a "+from+" reaches a worker", m.allows(t, from, "worker", flagPort(t, worker, "http")), false)
	}
}

func TestPodsAreConfined(t *testing.T) {
	image := read(t, deploy+"Dockerfile")
	for name, pod := range load(t).pods() {
		p, c := pod.Spec.SecurityContext, pod.Spec.Containers[0].SecurityContext
		for what, holds := range map[string]bool{
			"is not root":            is(p.RunAsNonRoot, true),
			"is the image's user":    strings.Contains(image, fmt.Sprintf("\nUSER %d:%d\n", *p.RunAsUser, *p.RunAsGroup)),
			"can read its volumes":   is(p.FSGroup, *p.RunAsGroup),
			"has a seccomp profile":  p.SeccompProfile.Type == core.SeccompProfileTypeRuntimeDefault,
			"has no API token":       is(pod.Spec.AutomountServiceAccountToken, false),
			"is read-only":           is(c.ReadOnlyRootFilesystem, true),
			"cannot gain privileges": is(c.AllowPrivilegeEscalation, false),
			"has no capabilities":    slices.Equal(c.Capabilities.Drop, []core.Capability{"ALL"}) && c.Capabilities.Add == nil,
		} {
			want(t, "the "+name+" "+what, holds, true)
		}
	}
}

func TestVolumesHoldWhatTheFlagsName(t *testing.T) {
	m := load(t)
	for name, pod := range m.pods() {
		c := pod.Spec.Containers[0]
		var secrets, disks []string
		for _, mount := range c.VolumeMounts {
			volume := slices.IndexFunc(pod.Spec.Volumes, func(v core.Volume) bool { return v.Name == mount.Name && v.Secret != nil })
			isClaim := func(claim core.PersistentVolumeClaim) bool { return claim.Name == mount.Name }
			switch {
			case volume >= 0:
				secret := pod.Spec.Volumes[volume].Secret
				want(t, name+"'s secret is for its owner and group", is(secret.DefaultMode, 0o440), true)
				for _, item := range secret.Items {
					secrets = append(secrets, path.Join(mount.MountPath, item.Path))
				}
			case name == "coordinator" && !mount.ReadOnly && slices.ContainsFunc(m.coordinator.Spec.VolumeClaimTemplates, isClaim):
				disks = append(disks, mount.MountPath)
			default:
				t.Errorf("the %s mounts %q, which is neither a secret nor a writable claim", name, mount.Name)
			}
		}
		want(t, name+"'s secret files", strings.Join(secrets, " "), flagValue(c.Args, "credentials"))
		want(t, name+"'s disks", strings.Join(disks, " "), flagValue(c.Args, "data"))
	}
}

// Each container's own arguments are run. The flags added after them win, and
// move it to loopback and a temporary folder.
func TestContainersServeTheirProbesAndMetrics(t *testing.T) {
	const anyPort = "127.0.0.1:0"
	m, secrets := load(t), t.TempDir()
	nestgrid(t, "credentials", secrets)
	start := func(name string, moved ...string) addresses {
		c := m.pods()[name].Spec.Containers[0]
		moved = append(moved, "--http", anyPort, "--credentials", filepath.Join(secrets, path.Base(flagValue(c.Args, "credentials"))))
		at := serve(t, slices.Concat(c.Args, moved)...)
		for _, p := range probes(c) {
			want(t, name+"'s "+p.HTTPGet.Path, get(t, strings.ToLower(string(p.HTTPGet.Scheme))+"://"+at.HTTP+p.HTTPGet.Path), "ok\n")
		}
		return at
	}
	coordinator := start("coordinator", "--data", t.TempDir(), "--listen", anyPort, "--nats-listen", anyPort)
	start("worker", "--server", coordinator.Listen)

	monitor, err := tls.LoadX509KeyPair(filepath.Join(secrets, "monitor.pem"), filepath.Join(secrets, "monitor.pem"))
	check(t, err)
	metrics := get(t, "https://"+coordinator.HTTP+"/metrics", monitor)
	for _, a := range m.autoscalers {
		for _, metric := range a.Spec.Metrics {
			if e := metric.External; e != nil {
				want(t, "the coordinator serves "+e.Metric.Name, strings.Contains(metrics, "\n"+e.Metric.Name+" "), true)
			}
		}
	}
}
