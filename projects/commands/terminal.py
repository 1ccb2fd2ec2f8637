"""What commands print, and the progress bar."""

import json
import math
import sys
import textwrap
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

import numpy as np

from projects.options import Document
from projects.tables.table import Table, show_cell
from solvers.progress import Progress
from solvers.wording import tr

Answer = TypeVar("Answer")


def with_progress(work: Callable[[Progress], Answer]) -> Answer:
    """Machine code cannot see Ctrl+C, so the work runs on another thread while this one watches."""
    from tqdm import tqdm

    progress = Progress()
    shape = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with ThreadPoolExecutor(1) as pool, tqdm(total=1.0, delay=0.7, leave=False, disable=None, bar_format=shape) as bar:
        future = pool.submit(work, progress)
        try:
            while not wait([future], 0.1).done:
                bar.update(min(progress.fraction, 1.0) - bar.n)
        except KeyboardInterrupt:
            progress.cancel()
            raise
        return future.result()


def for_json(value: Any) -> Any:
    """JSON has no NaN or infinity: they become null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [for_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def table_text(table: Table) -> str:
    columns = [[column.name, *(show_cell(cell, 6) for cell in column.plain_cells())] for column in table.columns]
    widths = [max(map(len, cells)) for cells in columns]
    return "\n".join(
        "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in zip(*columns, strict=True)
    )


def report(as_json: bool, summary: Document, lines: Iterable[str], warnings: list[str]) -> None:
    if as_json:
        print(json.dumps(for_json(summary | {"warnings": warnings}), default=str))
        return
    lines = list(lines)
    print("\n".join(lines))
    for warning in warnings:
        if warning not in lines:
            print(
                textwrap.fill(tr("Warning: {warning}", warning=warning), 100, subsequent_indent="  "), file=sys.stderr
            )
