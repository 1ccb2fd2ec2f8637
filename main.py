"""The entry point: opens the window, or hands over to a command."""

import os
import sys
from pathlib import Path


def main() -> int:
    # Our matrices are small and our own threads already use the cores; a library's spinning threads only slow both.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = sys.argv[1:]
    if not arguments or (len(arguments) == 1 and Path(arguments[0]).suffix.lower() in (".h5", ".hdf5", ".toml")):
        from gui.launch import open_window

        return open_window(Path(arguments[0]) if arguments else None)
    from projects.commands.program import run_command

    return run_command(arguments)


if __name__ == "__main__":
    sys.exit(main())
