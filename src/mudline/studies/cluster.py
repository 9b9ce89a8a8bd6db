"""Running a job's chunks on a Dask cluster."""

import pickle
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError

from mudline.common.arrays import Array
from mudline.common.errors import InputError, SolverError
from mudline.common.version import __version__
from mudline.studies.parts import Job, Part

_PATIENCE = 10  # seconds, for the scheduler to answer and again for a first worker


def on_cluster(job: Job, chunks: Mapping[int, Array], address: str) -> Iterator[tuple[int, Part]]:
    """Each chunk's part as it comes. The scheduler gives a lost worker's chunks to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError("needs Dask. Install it with: pip install 'mudline[cluster]'", "scheduler") from None
    try:
        client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        cure = "Start one with `dask scheduler`, and give the address that it prints."
        raise InputError(f'"{address}" does not answer ({error}). {cure}', "scheduler") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise InputError(
                f"has no workers. Start some with `dask worker {address}`.", "scheduler"
            ) from None
        # A task's result can be made again if its worker dies, and scattered data cannot.
        shared = client.submit(_unpack, distributed.protocol.pickle.dumps(job), __version__, pure=False)
        futures = dict(
            zip(client.map(_run, list(chunks.values()), job=shared, pure=False), chunks, strict=True)
        )
        try:
            for future in distributed.as_completed(futures, loop=client.loop):
                yield futures.pop(future), future.result()
        except (distributed.KilledWorker, CancelledError, OSError) as error:
            raise SolverError(f"The cluster at {address} stopped working ({error}).") from None


def _unpack(job: bytes, version: str) -> Job:
    if version != __version__:
        raise InputError(f"has a worker with Mudline {__version__}. Install {version} on each.", "scheduler")
    return pickle.loads(job)


def _run(rows: Array, job: Job) -> Part:
    return job(rows)
