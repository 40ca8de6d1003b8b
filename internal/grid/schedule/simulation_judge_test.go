package schedule

// A judge checks a scheduler's every action from the events alone, without
// looking inside it.
type judge struct {
	fail   func(format string, args ...any)
	rounds map[string]*round
	slots  map[string]int
}

// A round is what a run is waiting for.
type round struct {
	stage int
	cost  float64
	// A shard is in left until it is committed, in unseen until it is first
	// published or held, and in waiting from each publication to the next lease.
	left, unseen, waiting map[int]bool
	// served is the work published since any round last started.
	served   float64
	complete bool
}

func newJudge(fail func(string, ...any)) *judge {
	return &judge{fail: fail, rounds: map[string]*round{}, slots: map[string]int{}}
}

// wanting is the round that waits for task, or nil.
func (j *judge) wanting(task Task) *round {
	if r := j.rounds[task.Run]; r != nil && r.stage == task.Stage && r.left[task.Shard] {
		return r
	}
	return nil
}

func (j *judge) held(task Task) {
	if r := j.wanting(task); r != nil {
		delete(r.unseen, task.Shard)
		delete(r.waiting, task.Shard)
	}
}

func (j *judge) observe(event Event, actions []Action) {
	j.note(event)
	answers := 0
	for _, action := range actions {
		switch a := action.(type) {
		case Publish:
			j.published(a.Task)
		case Grant:
			if answers++; j.wanting(a.Task) == nil {
				j.fail("granted %v, which is not wanted", a.Task)
			}
			j.held(a.Task)
		case Drop:
			if answers++; j.wanting(a.Task) != nil {
				j.fail("dropped %v, which is wanted", a.Task)
			}
		case Defer:
			answers++
		case Complete:
			r := j.rounds[a.Run]
			if r == nil || r.complete || len(r.left) > 0 {
				j.fail("completed run %s, whose round is %+v", a.Run, r)
			}
			r.complete = true
		case Halt:
			delete(j.rounds, a.Task.Run)
		case Forget:
			delete(j.slots, a.Worker)
		}
	}
	if _, claim := event.(Claimed); claim && answers != 1 {
		j.fail("%+v had %d answers", event, answers)
	}
}

func (j *judge) note(event Event) {
	switch e := event.(type) {
	case Started:
		stage := e.Stages[0]
		r := &round{stage: stage.Index, cost: stage.Work / float64(len(stage.Committed)), left: map[int]bool{}, unseen: map[int]bool{}, waiting: map[int]bool{}}
		for shard, committed := range stage.Committed {
			if !committed {
				r.left[shard], r.unseen[shard] = true, true
			}
		}
		j.rounds[e.Run] = r
		for _, r := range j.rounds {
			r.served = 0
		}
	case Stopped:
		delete(j.rounds, e.Run)
	case Joined:
		j.slots[e.Worker] = e.Slots
	case Left:
		delete(j.slots, e.Worker)
	case Heartbeat:
		for _, lease := range e.Leases {
			j.held(lease.Task)
		}
	case Failed:
		j.held(e.Task)
	case Committed:
		if j.held(e.Task); j.wanting(e.Task) != nil {
			delete(j.rounds[e.Task.Run].left, e.Task.Shard)
		}
	}
}

func (j *judge) published(task Task) {
	r := j.wanting(task)
	if r == nil {
		j.fail("published %v, which is not wanted", task)
	}
	r.waiting[task.Shard] = true
	if !r.unseen[task.Shard] {
		return
	}
	delete(r.unseen, task.Shard)

	slots, waiting := 0, 0
	for _, n := range j.slots {
		slots += n
	}
	for id, other := range j.rounds {
		waiting += len(other.waiting)
		// Runs were level, to within one shard, when the count began.
		if len(other.unseen) > 0 && r.served > other.served+float64(dearestShard) {
			j.fail("published %v, with run %s %.1f s of work behind", task, id, (r.served-other.served)/1e9)
		}
	}
	r.served += r.cost
	if waiting > max(4, 2*slots) {
		j.fail("published %v, which makes %d tasks for %d slots", task, waiting, slots)
	}
}
