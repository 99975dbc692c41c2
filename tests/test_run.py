"""run.py's decisions, on a copy of it. Nothing is downloaded."""

import ast
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def run(tmp_path, monkeypatch):
    folder = tmp_path / "a folder with spaces é"
    folder.mkdir()
    for name in ("run.py", "requirements.txt", "requirements-dev.txt"):
        shutil.copy(ROOT / name, folder)
    spec = importlib.util.spec_from_file_location("run", folder / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.chdir(tmp_path)
    return module


class Machine:
    """Stands in for the commands that run.py starts. Any step named in `failing` fails."""

    def __init__(self, run):
        self.run, self.steps, self.failing = run, [], set()
        run.succeeds, run.hand_over = self.succeeds, self.hand_over

    def succeeds(self, python, flag, what, *rest):
        if flag == "-c":
            return self.run.VENV.exists() and not ("pip" in what and "has pip" in self.failing)
        self.steps.append(what)
        if what == "venv" and what not in self.failing:
            self.run.VENV.mkdir()
        if what == "pip":
            self.installed = [Path(part).name for part in rest if part.endswith(".txt")]
        return what not in self.failing

    def hand_over(self, arguments, environment):
        self.arguments, self.environment = arguments, environment
        return 7

    def main(self, *arguments):
        self.steps = []
        assert self.run.main(list(arguments)) == 7
        return self.steps


@pytest.fixture
def machine(run):
    return Machine(run)


def test_it_installs_once_and_again_only_when_the_requirements_change(run, machine):
    assert machine.main() == ["venv", "pip"]
    assert machine.installed == ["requirements.txt"]
    assert machine.main() == []
    (run.ROOT / "requirements.txt").write_text("numpy\n")
    assert machine.main() == ["pip"]


def test_arguments_reach_the_app_and_the_working_folder_stays(run, machine, tmp_path):
    machine.main("--server.port", "8600")
    assert machine.arguments[-3:] == ["shortrate_ui.cli", "--server.port", "8600"]
    assert machine.environment["PYTHONPATH"].split(os.pathsep)[0] == str(run.ROOT)
    assert Path.cwd() == tmp_path.resolve()


def test_testing_adds_the_test_tools_and_passes_arguments_to_pytest(run, machine):
    machine.main()
    assert machine.main("test", "-k", "bdt") == ["pip"]
    assert "requirements-dev.txt" in machine.installed
    assert machine.arguments[:2] + machine.arguments[-2:] == ["-m", "pytest", "-k", "bdt"]
    assert Path.cwd() == run.ROOT
    assert machine.main("test") == machine.main() == []


def test_a_failed_install_says_so_and_is_tried_again(machine):
    machine.failing = {"pip"}
    with pytest.raises(SystemExit, match="needs the internet"):
        machine.main()
    machine.failing = set()
    assert machine.main() == ["pip"]


def test_a_python_without_venv_gets_the_remedy(machine):
    machine.failing = {"venv"}
    with pytest.raises(SystemExit, match="python3-venv"):
        machine.main()


def test_an_environment_without_pip_is_kept_and_given_pip(machine):
    machine.main()
    machine.failing = {"has pip"}
    assert machine.main() == ["ensurepip"]


def test_an_old_python_is_told_what_it_needs(run, machine):
    ast.parse((ROOT / "run.py").read_text("utf-8"), feature_version=(3, 6))
    run.MINIMUM_PYTHON = (99, 1)
    with pytest.raises(SystemExit, match=r"needs Python 99\.1 or later"):
        machine.main()
    assert machine.steps == []


def test_it_knows_where_each_system_keeps_the_environments_python(run):
    run.WINDOWS = True
    assert Path(run.venv_python()).parts[-3:] == (".venv", "Scripts", "python.exe")
    run.WINDOWS = False
    assert Path(run.venv_python()).parts[-3:] == (".venv", "bin", "python")


@pytest.mark.parametrize("windows", sorted({True, os.name == "nt"}))
def test_the_exit_status_is_the_apps_own(run, windows):
    program = (
        f"import os, sys, run; run.WINDOWS = {windows}; run.venv_python = lambda: sys.executable; "
        "sys.exit(run.hand_over(['-c', 'raise SystemExit(7)'], dict(os.environ)))"
    )
    assert subprocess.call([sys.executable, "-c", program], cwd=run.ROOT) == 7


def test_a_real_environment_is_told_from_a_missing_one(run):
    assert not run.venv_has("True")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", run.VENV], check=True)
    assert run.venv_has(f"sys.version_info >= {run.MINIMUM_PYTHON}")
    assert not run.venv_has("importlib.util.find_spec('pip')")
