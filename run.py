"""Install Short Rate Lab into .venv, then start it or test it.

    python run.py [ARGUMENTS]         start the app; the arguments are those of `shortrate`
    python run.py test [ARGUMENTS]    run the tests; the arguments go to pytest

This file uses only the standard library, and syntax that lets an old Python 3 say it is too old.
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

MINIMUM_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
WINDOWS = os.name == "nt"


def venv_python() -> str:
    return str(VENV / "Scripts" / "python.exe" if WINDOWS else VENV / "bin" / "python")


def succeeds(*command: str) -> bool:
    try:
        return subprocess.call(command) == 0
    except OSError:
        return False


def venv_has(condition: str) -> bool:
    probe = f"import importlib.util, sys; sys.exit(not ({condition}))"
    return succeeds(venv_python(), "-c", probe)


def prepare_venv() -> None:
    """Make .venv anew if it is missing, too old or its Python is gone. Otherwise keep it."""
    if not venv_has(f"sys.version_info >= {MINIMUM_PYTHON}"):
        print(f"Making a private Python environment in {VENV}", flush=True)
        ready = succeeds(sys.executable, "-m", "venv", "--clear", str(VENV))
    else:
        has_pip = venv_has("importlib.util.find_spec('pip')")
        ready = has_pip or succeeds(venv_python(), "-m", "ensurepip")
    if not ready:
        sys.exit(
            f"Could not make {VENV}. Check that you may write to that folder. "
            "On Debian or Ubuntu, first run: sudo apt install python3-venv"
        )


def install(*files: str) -> None:
    """Install each requirements file, unless it is unchanged since it was last installed."""
    digests = {name: hashlib.sha256((ROOT / name).read_bytes()).hexdigest() for name in files}
    stamps = {name: VENV / f"installed-{name}" for name in files}
    if all(stamps[n].is_file() and stamps[n].read_text() == digests[n] for n in files):
        return
    print("Installing the libraries. This takes a few minutes, the first time only.", flush=True)
    options = [part for name in files for part in ("-r", str(ROOT / name))]
    if not succeeds(venv_python(), "-m", "pip", "install", "--disable-pip-version-check", *options):
        sys.exit(
            "The libraries could not be installed; pip's reason is above. "
            "This step needs the internet. Run the same command again to carry on."
        )
    for name in files:
        stamps[name].write_text(digests[name])


def hand_over(arguments: "list[str]", environment: "dict[str, str]") -> int:
    """Run .venv's Python in place of this one, so that Ctrl+C and the exit status are its own."""
    command = [venv_python(), *arguments]
    if not WINDOWS:
        os.execve(command[0], command, environment)
    # Windows cannot replace a process. Ctrl+C reaches both, so leave it to the child.
    with subprocess.Popen(command, env=environment) as child:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        return child.wait()


def start(arguments: "list[str]") -> int:
    install("requirements.txt")
    # The working folder stays the user's, so that file names among the arguments mean the same.
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = ["-P", "-m", "shortrate_ui.cli", *arguments]
    return hand_over(command, dict(os.environ, PYTHONPATH=path))


def run_tests(arguments: "list[str]") -> int:
    install("requirements.txt", "requirements-dev.txt")
    os.chdir(ROOT)
    # One process a core, each with one thread of linear algebra. A later `-n 0` overrides this.
    parallel = ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
    environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
    return hand_over(["-m", "pytest", *parallel, *arguments], environment)


def main(arguments: "list[str]") -> int:
    if sys.version_info < MINIMUM_PYTHON:
        sys.exit(
            f"Short Rate Lab needs Python {MINIMUM_PYTHON[0]}.{MINIMUM_PYTHON[1]} or later, and "
            f"this is {sys.version.split()[0]}. Get it from https://www.python.org/downloads/"
        )
    prepare_venv()
    return run_tests(arguments[1:]) if arguments[:1] == ["test"] else start(arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command again to carry on.")
