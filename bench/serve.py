"""Loads `gyre serve` on loopback with many clients, beside a batch `gyre query` of the same photos."""
import http.client
import itertools
import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import jobs
from common import GYRE, Figures, process_megabytes, run

CLIENTS, SECONDS, WARM_UP_SECONDS, BATCH_ROUNDS = 32, 60, 10, 5


def keep_asking(address: str, photos: list[bytes], until: float) -> list[bool]:
    """Whether each request got its hits."""
    connection, outcomes = http.client.HTTPConnection(address), []
    for photo in itertools.takewhile(lambda _: time.monotonic() < until, itertools.cycle(photos)):
        try:
            connection.request("POST", "/api/search", photo)
            outcomes.append(bool(json.load(connection.getresponse()).get("hits")))
        except (OSError, ValueError, http.client.HTTPException):
            outcomes.append(False)
            connection.close()
    return outcomes


def load(engine: jobs.Gyre, queries: list[str]) -> Figures:
    photos = [Path(query).read_bytes() for query in queries]
    with subprocess.Popen([str(word) for word in (GYRE, "serve", "--quiet", "--port", 0, *engine.db)],
                          stdout=subprocess.PIPE, text=True) as server, ThreadPoolExecutor(CLIENTS) as pool:
        assert server.stdout is not None
        address, started = urlsplit(server.stdout.readline().strip()).netloc, time.monotonic()
        starts = [client * len(photos) // CLIENTS for client in range(CLIENTS)]
        clients = [pool.submit(keep_asking, address, photos[start:] + photos[:start], started + SECONDS)
                   for start in starts]
        time.sleep(WARM_UP_SECONDS)
        early = process_megabytes(server.pid, "VmRSS")
        time.sleep(SECONDS - WARM_UP_SECONDS)
        late = process_megabytes(server.pid, "VmRSS")
        outcomes = [outcome for client in clients for outcome in client.result()]
        seconds = time.monotonic() - started
        server.terminate()
    return {"rate": sum(outcomes) / seconds, "failed": outcomes.count(False), "early_mb": early, "late_mb": late}


def measure(engine: jobs.Gyre, data: Path, _scratch: Path) -> Figures:
    engine.index(jobs.collection(data))
    queries = list(jobs.relevant_images(jobs.query_sets(data)[-1]))
    started = time.monotonic()
    run(GYRE, "query", "--format", "json", *engine.db, *queries * BATCH_ROUNDS)
    return {"batch_rate": len(queries) * BATCH_ROUNDS / (time.monotonic() - started), **load(engine, queries)}
