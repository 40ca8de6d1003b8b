package deploycheck

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	apps "k8s.io/api/apps/v1"
	autoscaling "k8s.io/api/autoscaling/v2"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"k8s.io/apimachinery/pkg/util/yaml"
)

// manifests are the objects in deploy/kubernetes.
type manifests struct {
	service     *core.Service
	coordinator *apps.StatefulSet
	workers     *apps.Deployment
	autoscalers []*autoscaling.HorizontalPodAutoscaler
	policies    []*networking.NetworkPolicy
}

// decode refuses unknown kinds, and unknown, repeated or mistyped fields.
func decode(t *testing.T, document string) (runtime.Object, error) {
	scheme := runtime.NewScheme()
	check(t, errors.Join(apps.AddToScheme(scheme), autoscaling.AddToScheme(scheme), core.AddToScheme(scheme), networking.AddToScheme(scheme)))
	object, _, err := serializer.NewCodecFactory(scheme, serializer.EnableStrict).UniversalDeserializer().Decode([]byte(document), nil, nil)
	return object, err
}

func load(t *testing.T) (m manifests) {
	t.Helper()
	check(t, filepath.WalkDir(deploy+"kubernetes", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			m.add(t, path)
		}
		return err
	}))
	if m.service == nil || m.coordinator == nil || m.workers == nil || m.autoscalers == nil || m.policies == nil {
		t.Fatalf("a kind of object is missing: %+v", m)
	}
	return m
}

func (m *manifests) add(t *testing.T, path string) {
	documents := yaml.NewYAMLReader(bufio.NewReader(strings.NewReader(read(t, path))))
	for {
		document, err := documents.Read()
		if errors.Is(err, io.EOF) {
			return
		}
		check(t, err)
		object, err := decode(t, string(document))
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		switch o := object.(type) {
		case *core.Service:
			m.service = o
		case *apps.StatefulSet:
			m.coordinator = o
		case *apps.Deployment:
			m.workers = o
		case *autoscaling.HorizontalPodAutoscaler:
			m.autoscalers = append(m.autoscalers, o)
		case *networking.NetworkPolicy:
			m.policies = append(m.policies, o)
		default:
			t.Fatalf("%s has a %T, which nothing here checks", path, o)
		}
	}
}

// pods are named by their commands.
func (m manifests) pods() map[string]core.PodTemplateSpec {
	return map[string]core.PodTemplateSpec{"coordinator": m.coordinator.Spec.Template, "worker": m.workers.Spec.Template}
}

func TestDecodingIsStrict(t *testing.T) {
	sound := read(t, deploy+"kubernetes/worker.yaml")
	for _, slip := range [][2]string{
		{"readOnlyRootFilesystem", "readOnlyRootFileSystem"},
		{"apps/v1", "apps/v2"},
		{"runAsGroup", "runAsUser"},
		{"containerPort: 7421", "containerPort: https"},
	} {
		if _, err := decode(t, strings.Replace(sound, slip[0], slip[1], 1)); err == nil {
			t.Errorf("%q is accepted in place of %q", slip[1], slip[0])
		}
	}
}
