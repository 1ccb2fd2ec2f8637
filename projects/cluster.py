"""Work on a Dask cluster. This is the program's only use of a network."""

from collections.abc import Iterator
from contextlib import contextmanager

from solvers.errors import ComputationError, missing_extra
from solvers.progress import Progress
from solvers.wording import tr


@contextmanager
def on_scheduler(address: str | None, progress: Progress) -> Iterator[None]:
    """While this lasts, batches and sweeps that are given `progress` run on the scheduler's workers."""
    if not address:
        yield
        return
    try:
        import distributed
    except ImportError:
        raise missing_extra("Dask", "distributed") from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ComputationError(
            tr("The scheduler at {address} could not be reached: {error}", address=address, error=error)
        ) from None
    try:
        progress.executor = client.get_executor(pure=False)
        yield
    except (
        distributed.KilledWorker,
        distributed.comm.CommClosedError,
        distributed.CancelledError,
        ImportError,
    ) as error:
        raise ComputationError(
            tr(
                "The cluster could not finish the work. Is this version of AedesLab on every worker? {error}",
                error=error,
            )
        ) from None
    finally:
        progress.executor = None
        client.close()
