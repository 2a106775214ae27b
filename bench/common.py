"""What the benchmarks share: where the programs are, and how they are run."""
import importlib
import os
import re
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Optional, Sequence

BUILD = Path(os.environ.get("GYRE_BUILD", Path(__file__).resolve().parents[1] / "build"))
GYRE = BUILD / "gyre"

Figures = dict[str, Any]


def run(*words: object, allowed: tuple[int, ...] = (0,), environment: Optional[dict[str, str]] = None) -> str:
    """The program's standard output. Any other exit status ends the benchmark."""
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, errors="surrogateescape",
                          check=False, env={**os.environ, **(environment or {})})
    if done.returncode not in allowed:
        sys.exit(f"{' '.join(map(str, words[:2]))} exited with {done.returncode}: {done.stderr.strip()[-500:]}")
    return done.stdout


def baseline() -> Path:
    """The program that GYRE_BASELINE names. Without it, the two sides of a comparison show the noise."""
    return Path(os.environ.get("GYRE_BASELINE", GYRE))


def processor_seconds() -> float:
    """Of this process, and of its children that have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def import_package() -> Any:
    """The checkout's `gyre`, on the libraries in BUILD."""
    os.environ["GYRE_LIBRARIES"] = str(BUILD)
    sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
    return importlib.import_module("gyre")


def weighed(*words: object) -> list[str]:
    """A command that runs a program and prints its peak resident MB. A bare interpreter adds little to that."""
    probe = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); "
             "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6)")
    return [sys.executable, "-c", probe, *map(str, words)]


def peak_megabytes(*words: object) -> float:
    return float(run(*weighed(*words)))


def process_megabytes(process: int, field: str) -> float:
    """Of a running process: VmRSS for its resident memory now, VmHWM for its peak."""
    return int(re.findall(field + r":\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0]) * 1024 / 1e6


def rows(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text().splitlines()]


def cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if value >= 1000 else f"{value:#.3g}".rstrip(".")


def table(header: Sequence[object], body: Sequence[Sequence[object]]) -> str:
    """In Markdown. Short rows are padded."""
    lines = [header, ["---"] * len(header), *body]
    return "".join("| " + " | ".join([*map(cell, line)] + [""] * (len(header) - len(line))) + " |\n" for line in lines)
