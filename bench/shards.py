"""The hard sets in several indexes and in shards: the accuracy, and what a query costs rank 0 and the network."""
import random
import re
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Sequence

import hard
from common import BUILD, GYRE, Figures, run, table

SHARD_COUNTS = (2, 4, 8)
VOCABULARIES = 5
MPIRUN = ("mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none")

# Runs a rank, and leaves its processor seconds in a file of the folder that is named first.
TIMED = ("import os, resource, subprocess, sys; subprocess.run(sys.argv[2:], check=True); "
         "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
         "print(used.ru_utime + used.ru_stime, file=open(f'{sys.argv[1]}/{os.environ[\"PMIX_RANK\"]}.seconds', 'w'))")


def accuracy(scratch: Path, data: Path, index: Path, *flags: object) -> Figures:
    engine = hard.Gyre(scratch, *flags)
    engine.db = ("--db", index)
    return {key: value for key, value in hard.queries(engine, data).items() if "processor" not in key}


def change_vocabulary(index: Path, stranger: Path) -> None:
    """One more photo shifts the sample, and with it the training's random start."""
    run(GYRE, "index", "--db", index, stranger)
    run(GYRE, "check", "--rebuild", "--db", index)
    run(GYRE, "remove", "--db", index, stranger)


def make_halves(scratch: Path, whole: Path, data: Path, seed: int) -> list[Path]:
    """Each half trains a vocabulary of its own."""
    files = sorted(path for name in hard.SETS for path in (data / name / "images").iterdir())
    random.Random(seed).shuffle(files)
    halves = [scratch / "even.db", scratch / "odd.db"]
    for place, half in enumerate(halves):
        run(GYRE, "backup", "--db", whole, half)
        run(GYRE, "remove", "--db", half, *files[place::2])
        run(GYRE, "check", "--rebuild", "--db", half)
    return halves


def trial(whole: Path, data: Path, seed: int) -> dict[str, Figures]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        even, odd = make_halves(scratch, whole, data, seed)
        change_vocabulary(whole, sorted((data / "photos").iterdir())[seed])
        return {"one index": accuracy(scratch, data, whole),
                "two halves, with `--also`": accuracy(scratch, data, even, "--also", odd)}


def summarise(trials: Sequence[Figures]) -> Figures:
    """The mean, and the range."""
    values = {key: [each[key] for each in trials] for key in trials[0]}
    return {key: f"{statistics.mean(each):.3f} ({min(each):.3f} to {max(each):.3f})" for key, each in values.items()}


def costs(index: Path, ranks: int, queries: Sequence[str]) -> tuple[list[float], int]:
    """Each rank's processor seconds, and the bytes that all of them sent, by Open MPI's own count."""
    with tempfile.TemporaryDirectory() as logs:
        run(*MPIRUN, "-n", ranks, "--mca", "pml_monitoring_enable", 1, "--mca", "pml_monitoring_enable_output", 3,
            "--mca", "pml_monitoring_filename", f"{logs}/sent", sys.executable, "-c", TIMED, logs,
            BUILD / "gyre-mpi", "query", "-j1", "--db", index, *queries)
        counts = "".join(path.read_text() for path in Path(logs).glob("sent.*"))
        return ([float((Path(logs) / f"{rank}.seconds").read_text()) for rank in range(ranks)],
                sum(map(int, re.findall(r"^E\t\d+\t\d+\t(\d+) bytes", counts, re.M))))


def query_costs(index: Path, ranks: int, data: Path) -> tuple[object, ...]:
    """A run with one query is taken away, and with it the cost of starting."""
    queries = list(hard.read_truth(data / "landmarks"))
    (before, bytes_before), (after, bytes_after) = costs(index, ranks, queries[:1]), costs(index, ranks, queries)
    times = [1000 * (late - early) / (len(queries) - 1) for early, late in zip(before, after)]
    worker = sum(times[1:]) / (ranks - 1)
    return (ranks, times[0], worker, times[0] - worker, f"{(times[0] - worker) / sum(times):.0%}",
            (bytes_after - bytes_before) / (len(queries) - 1) / 1e6)


def measure(data: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        scratch, rows = Path(folder), []
        whole = scratch / "whole.db"
        run(GYRE, "index", "--db", whole, *[data / name / "images" for name in hard.SETS])
        for count in SHARD_COUNTS:
            run(GYRE, "merge", "--db", scratch / f"{count}.db", "--shards", count, whole)
            rows.append(query_costs(scratch / f"{count}.db", count, data))
        trials = [trial(whole, data, seed) for seed in range(VOCABULARIES)]
        columns = {name: summarise([each[name] for each in trials]) for name in trials[0]}
        columns["4 shards, once"] = accuracy(scratch, data, scratch / "4.db")
    return hard.side_by_side(columns) + "\n" + table(
        ("shards and ranks", "rank 0, ms", "another rank, ms", "serial, ms", "serial share", "sent, MB"), rows)
