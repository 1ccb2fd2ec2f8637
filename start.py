"""Sets AedesLab up in .venv, then runs it.

python start.py                    the window
python start.py ARGUMENTS          an aedeslab command
python start.py test               the tests; further arguments go to pytest
python start.py portable [FOLDER]  a folder that runs without Python, in dist/ unless told
"""

import hashlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)  # standard output belongs to the command


def succeeds(*command: object) -> bool:
    return subprocess.run([str(part) for part in command], stdout=sys.stderr, check=False).returncode == 0


def install(pins: Path) -> None:
    """Does nothing, and needs no network, once these very pins are installed."""
    marker, wanted = ENVIRONMENT / f"{pins.stem}.installed", hashlib.sha256(pins.read_bytes()).hexdigest()
    if PYTHON.exists() and marker.exists() and marker.read_text() == wanted:
        return
    say("Setting up in .venv. This needs the internet once, and takes a few minutes.")
    has_pip = (
        PYTHON.exists()
        and subprocess.run([PYTHON, "-m", "pip", "-V"], capture_output=True, check=False).returncode == 0
    )
    if not has_pip and not succeeds(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit(
            "Python could not make an environment. On Debian or Ubuntu, first run:\n  sudo apt-get install -y python3-venv"
        )
    if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", pins):
        sys.exit("The packages could not be installed. Check the internet connection, and run this again.")
    marker.write_text(wanted)


def install_system_libraries(on_screen: bool, required: bool) -> None:
    """Where no password is needed. Otherwise the program names the line that installs them."""
    from gui.system_libraries import install_command

    command = install_command(on_screen)
    if not command:
        return
    as_root = [] if os.getuid() == 0 else ["sudo", "-n"]
    try:
        if command[0] == "apt-get":
            succeeds(*as_root, "apt-get", "update", "-qq")
        installed = succeeds(*as_root, *command)
    except OSError:
        installed = False
    if required and not installed:
        sys.exit(f"This needs system libraries that are missing here. Install them with:\n  sudo {' '.join(command)}")


def build_portable(destination: Path) -> int:
    install(ROOT / ".ci" / "portable.txt")
    install_system_libraries(on_screen=True, required=True)  # the folder carries copies of them
    with tempfile.TemporaryDirectory() as scratch:
        options = ("--noconfirm", "--log-level", "WARN", "--workpath", scratch, "--distpath", destination)
        if not succeeds(PYTHON, "-m", "PyInstaller", *options, ROOT / ".ci" / "portable.spec"):
            return 1
    say(f"Copy the whole of {destination / 'AedesLab'}, and start aedeslab inside it.")
    return 0


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this is the one file that an older Python may run
        sys.exit("AedesLab needs Python 3.11 or later.")
    arguments = sys.argv[1:]
    install(ROOT / "requirements.txt")
    if arguments[:1] == ["test"]:
        install_system_libraries(on_screen=False, required=True)
        return subprocess.run([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT, check=False).returncode
    if arguments[:1] == ["portable"]:
        return build_portable(Path(arguments[1]).absolute() if arguments[1:] else ROOT / "dist")
    if not arguments or Path(arguments[0]).suffix:
        from gui.system_libraries import has_display, uses_x11

        if has_display():
            install_system_libraries(on_screen=uses_x11(), required=False)
    command = [str(PYTHON), str(ROOT / "main.py"), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.run(command, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
