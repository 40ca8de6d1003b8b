#!/usr/bin/python3
"""Causes random faults in a real cluster, and checks that no digest changes.

A coordinator, three workers, a client and an external nats-server run on loopback,
in a temporary folder. One run follows another until enough faults have landed in
unfinished ones, and each must give the digest of a local run. The seed fixes the
order of the faults, but not what each one interrupts.
"""
import argparse
import json
import os
import random
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any, Callable

MODEL = str(Path(__file__).resolve().parent.parent / "examples/va-book/model.yaml")
SETTINGS = ["run.method=nested", "run.outer=40000", "run.inner=4000"]
WORKERS = ["worker-1", "worker-2", "worker-3"]
STREAM = "NESTGRID"
# With this heartbeat, a worker is missed after a second. Outages fall either side.
HEARTBEAT = "100ms"
LONGEST_OUTAGE = 2.5
LONGEST_CALM = 1.0
DRAIN_SECONDS = 15


class Failure(Exception):
    """The cluster broke a promise."""


def free_ports(count: int) -> list[int]:
    """Ports below those that systems hand out, which nothing takes during an outage."""
    ports: list[int] = []
    for port in random.SystemRandom().sample(range(12000, 32000), 100):
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        ports.append(port)
        if len(ports) == count:
            return ports
    raise Failure("no ports are free")


def nats_request(port: int, subject: str) -> dict[str, Any]:
    """Asks JetStream's API, and returns its answer, or an error in the same form."""
    try:
        with socket.create_connection(("127.0.0.1", port), timeout=2) as link:
            link.sendall(f'CONNECT {{"verbose":false}}\r\nSUB answer 1\r\nPUB $JS.API.{subject} answer 0\r\n\r\n'.encode())
            with link.makefile("rb") as lines:
                for line in lines:
                    if line.startswith(b"MSG "):
                        return dict(json.loads(lines.read(int(line.split()[-1]))))
    except OSError as error:
        return {"error": str(error)}
    return {"error": "no answer"}


class Cluster:
    """Keeps its processes going, as a service manager would, but for the outages."""

    def __init__(self, binary: str, nats: str, folder: Path, deadline: float) -> None:
        self.binary, self.folder, self.deadline = binary, folder, deadline
        grpc, http, self.nats_port = free_ports(3)
        self.server = f"127.0.0.1:{grpc}"
        self.data = str(folder / "runs")
        self.commands = {
            "nats": [nats, "-js", "-a", "127.0.0.1", "-p", str(self.nats_port), "-sd", str(folder / "nats")],
            "coordinator": [binary, "coordinator", "--data", self.data, "--listen", self.server, "--http", f"127.0.0.1:{http}",
                            "--nats", f"nats://127.0.0.1:{self.nats_port}", "--heartbeat", HEARTBEAT],
        }
        for name in WORKERS:
            self.commands[name] = [binary, "worker", "--server", self.server, "--threads", "1", "--name", name]
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        # When each outage ends: with SIGCONT if the process is there, or else a new one.
        self.outages: dict[str, float] = {}

    def start(self, name: str) -> None:
        with open(self.folder / f"{name}.out", "wb") as out, open(self.folder / f"{name}.log", "ab") as log:
            self.processes[name] = subprocess.Popen(self.commands[name], stdin=subprocess.DEVNULL, stdout=out, stderr=log)

    def ask(self, *args: str) -> dict[str, Any]:
        done = subprocess.run([self.binary, *args, "--json"], capture_output=True, text=True, timeout=self.deadline - time.monotonic())
        if done.returncode != 0:
            raise Failure(f"nestgrid {args[0]} ended with {done.returncode}: {done.stderr.strip()}")
        return dict(json.loads(done.stdout))

    def tend(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while (now := time.monotonic()) < until:
            if now > self.deadline:
                raise Failure("the time is up, with a run unfinished")
            for name in self.commands:
                if self.outages.get(name, 0) > now:
                    continue
                process = self.processes.get(name)
                if process is None:
                    self.start(name)
                elif process.poll() is not None:
                    self.ended(name, process.returncode)
                elif name in self.outages:
                    process.send_signal(signal.SIGCONT)
                self.outages.pop(name, None)
            time.sleep(0.02)

    def ended(self, name: str, code: int) -> None:
        if name == "client" and code == 0:
            return
        last_words = (self.folder / f"{name}.log").read_text().strip().rpartition("\n")[2]
        # A client waits out any outage, but only once it has been heard.
        if name != "client" or "no coordinator answers" not in last_words:
            raise Failure(f"{name} ended by itself, with {code}: {last_words}")
        self.start(name)

    def up(self) -> list[str]:
        return [name for name, process in sorted(self.processes.items()) if name not in self.outages and process.poll() is None]

    def hit(self, names: list[str], how: signal.Signals, outage: float) -> None:
        for name in names:
            self.processes[name].send_signal(how)
        for name in names:
            if how != signal.SIGSTOP:
                try:
                    code = self.processes[name].wait(DRAIN_SECONDS)
                except subprocess.TimeoutExpired:
                    raise Failure(f"{name} was still there {DRAIN_SECONDS} s after {how.name}") from None
                if name in WORKERS + ["coordinator"] and code not in (0, -how):
                    raise Failure(f"{name} ended with {code} after {how.name}")
                del self.processes[name]
            self.outages[name] = time.monotonic() + outage

    def delete(self, what: str) -> bool:
        subject = f"STREAM.DELETE.{STREAM}"
        if what == "consumer":
            names = nats_request(self.nats_port, f"CONSUMER.NAMES.{STREAM}").get("consumers")
            if not names:
                return False
            subject = f"CONSUMER.DELETE.{STREAM}.{names[0]}"
        return bool(nats_request(self.nats_port, subject).get("success"))

    def state(self, run_id: str) -> str:
        """Reads the folder, which answers even when the coordinator does not."""
        return str(self.ask("status", run_id, "--data", self.data)["state"])

    def close(self) -> None:
        for process in self.processes.values():
            process.kill()
            process.wait()


def cause_fault(cluster: Cluster, dice: random.Random) -> str:
    """Causes the next fault, once its victim is there to suffer it, and names it."""
    victim = dice.choices(["worker", "coordinator", "nats", "client", "all", "stream", "consumer"], [6, 3, 3, 2, 2, 1, 1])[0]
    how = dice.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGTERM, signal.SIGSTOP])
    outage, worker = dice.uniform(0, LONGEST_OUTAGE), dice.choice(WORKERS)
    if victim in ("stream", "consumer"):
        wait_until(cluster, lambda: "nats" in cluster.up() and cluster.delete(victim))
        return f"delete {victim}"
    names = {"worker": [worker], "all": sorted(cluster.commands)}.get(victim, [victim])
    wait_until(cluster, lambda: not set(names) & set(cluster.outages) and set(names) <= set(cluster.processes))
    cluster.hit(names, how, outage)
    return f"{how.name} {victim}"


def wait_until(cluster: Cluster, holds: Callable[[], bool]) -> None:
    while not holds():
        cluster.tend(0.05)


def disturb_run(cluster: Cluster, dice: random.Random, number: int, most: int) -> list[str]:
    """Sees one run through, and returns the faults that landed before it was done."""
    run = ["run", MODEL] + [f"--set={setting}" for setting in SETTINGS + [f"run.seed={number}"]]
    want = cluster.ask(*run, "--data", str(cluster.folder / "local"))
    cluster.commands["client"] = [cluster.binary, *run, "--server", cluster.server, "--json"]
    wait_until(cluster, Path(cluster.data, want["run_id"] + ".db").exists)

    landed: list[str] = []
    while len(landed) < most:
        cluster.tend(dice.uniform(0, LONGEST_CALM))
        fault = cause_fault(cluster, dice)
        if cluster.state(want["run_id"]) == "done":
            break
        landed.append(fault)
        with open(cluster.folder / "faults.log", "a") as log:
            print(time.strftime("%T"), fault, file=log)

    wait_until(cluster, lambda: "client" in cluster.processes and cluster.processes["client"].poll() == 0)
    del cluster.commands["client"], cluster.processes["client"]
    got = json.loads((cluster.folder / "client.out").read_text())
    if got["digest"] != want["digest"]:
        raise Failure(f"run {want['run_id']} gave digest {got['digest']}, and a local run {want['digest']}")
    print(f"run {number}: {len(landed)} faults, and the local digest, {got['digest'][:16]}", flush=True)
    return landed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="the nestgrid command")
    parser.add_argument("--faults", type=int, default=200, help="how many must land (default 200)")
    parser.add_argument("--seed", type=int, default=1, help="of the faults (default 1)")
    parser.add_argument("--minutes", type=float, default=20, help="fail after this long (default 20)")
    parser.add_argument("--nats-server", default=shutil.which("nats-server") or "/usr/sbin/nats-server", help="the NATS command")
    args = parser.parse_args()
    for program, remedy in [(args.binary, "run make build"), (args.nats_server, "install nats-server, or name it with --nats-server")]:
        if not shutil.which(program):
            parser.error(f"cannot run {program}; {remedy}")
    if args.faults < 1:
        parser.error("--faults must be at least 1")
    for name in [name for name in os.environ if name.startswith("NESTGRID_")]:
        del os.environ[name]
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)

    began, folder, dice = time.monotonic(), Path(tempfile.mkdtemp(prefix="nestgrid-chaos-")), random.Random(args.seed)
    cluster = Cluster(args.binary, args.nats_server, folder, began + 60 * args.minutes)
    landed: Counter[str] = Counter()
    runs = 0
    try:
        while landed.total() < args.faults:
            runs += 1
            landed.update(disturb_run(cluster, dice, runs, args.faults - landed.total()))
    except (Failure, subprocess.TimeoutExpired, KeyboardInterrupt) as error:
        print(f"chaos: {str(error) or 'interrupted'}\nThe logs and runs of seed {args.seed} are in {folder}", file=sys.stderr)
        return 1
    finally:
        cluster.close()
    shutil.rmtree(folder)
    for fault, count in sorted(landed.items()):
        print(f"{count:5} {fault}")
    print(f"{landed.total()} faults in {runs} runs and {time.monotonic() - began:.0f} s changed no digest")
    return 0


if __name__ == "__main__":
    sys.exit(main())
