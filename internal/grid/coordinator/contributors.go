package coordinator

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/nestgrid/nestgrid/internal/grid/store"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

func (s runService) ListContributors(ctx context.Context, request *pb.ListContributorsRequest) (*pb.ListContributorsResponse, error) {
	id, err := s.c.resolve(request.GetId())
	if err != nil {
		return nil, err
	}
	counts, err := s.c.contributors(ctx, id)
	if err != nil {
		return nil, err
	}
	response := &pb.ListContributorsResponse{}
	for _, worker := range slices.Sorted(maps.Keys(counts)) {
		response.Contributors = append(response.Contributors, &pb.Contributor{Worker: validText(worker), Shards: counts[worker]})
	}
	return response, nil
}

func (c *Coordinator) contributors(ctx context.Context, id string) (map[string]int64, error) {
	if r := c.sitting(id); r != nil && c.fileOf(r) != nil {
		if counts, err := c.fileOf(r).Contributors(ctx); !errors.Is(err, store.ErrStopped) {
			return counts, err
		}
		<-r.done
	}
	file, err := c.dir.Read(id)
	if errors.Is(err, store.ErrOwned) {
		return nil, stillRunning(id, "list its workers from another process")
	} else if err != nil {
		return nil, err
	}
	counts, err := file.Contributors(ctx)
	return counts, errors.Join(err, file.Close())
}
