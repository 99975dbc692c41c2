"""Imports go one way, pages → shortrate_ui → shortrate_core, and the app stays on this machine."""

import ast
import re
import subprocess
import sys
import tomllib
from functools import cache
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
CORE = sorted((ROOT / "shortrate_core").rglob("*.py"))
UI = sorted((ROOT / "shortrate_ui").rglob("*.py"))
PAGES = [ROOT / "app.py", *sorted((ROOT / "pages").glob("*.py"))]
SOURCE = CORE + UI + PAGES


@cache
def nodes(path):
    return list(ast.walk(ast.parse(path.read_text("utf-8"))))


def imports(path):
    """Each name that a file imports, in full, wherever in the file it does so."""
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def importers(paths, *modules):
    return [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in paths
        for name in imports(path)
        if any(f"{name}.".startswith(f"{module}.") for module in modules)
    ]


def test_the_core_knows_nothing_of_the_screen():
    assert importers(CORE, "streamlit", "plotly", "shortrate_ui") == []


def test_nothing_imports_a_page_a_test_or_a_benchmark():
    assert importers(SOURCE, "app", "pages", "run", "tests", "benchmarks") == []


def test_only_the_symbolic_package_imports_sympy():
    others = [path for path in SOURCE if not path.is_relative_to(ROOT / "shortrate_core/symbolic")]
    assert importers(others, "sympy") == []


def test_numerical_methods_stay_in_the_core():
    assert importers(UI + PAGES, "scipy") == []


def test_run_py_needs_only_the_standard_library():
    assert {name.split(".")[0] for name in imports(ROOT / "run.py")} <= sys.stdlib_module_names


def test_every_library_imported_is_in_requirements_txt():
    text = (ROOT / "requirements.txt").read_text("utf-8")
    listed = {canonicalize_name(name) for name in re.findall(r"^[\w-]+", text, re.MULTILINE)}
    provided = {
        module
        for module, libraries in packages_distributions().items()
        if listed & set(map(canonicalize_name, libraries))
    }
    used = {name.split(".")[0] for path in SOURCE for name in imports(path)}
    assert used - sys.stdlib_module_names - provided == {"shortrate_core", "shortrate_ui"}


def test_importing_the_core_loads_no_heavy_library():
    program = "import sys, shortrate_core; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    assert {"streamlit", "plotly", "sympy", "pandas", "scipy.stats"} & set(loaded) == set()


def test_no_text_is_run_as_code():
    calls = [
        (path, ast.unparse(node.func))
        for path in SOURCE
        for node in nodes(path)
        if isinstance(node, ast.Call)
    ]
    runs_text = re.compile(r"eval|exec|(.*\.)?(sympify|parse_expr)")
    assert [call for call in calls if runs_text.fullmatch(call[1])] == []


def test_the_app_has_no_network_client():
    clients = ("requests", "urllib.request", "urllib3", "http.client", "httpx", "websockets")
    assert importers(SOURCE, *clients) == []


@pytest.mark.parametrize(
    ("section", "option", "value"),
    [
        ("server", "address", "127.0.0.1"),
        ("server", "showEmailPrompt", False),
        ("browser", "gatherUsageStats", False),
    ],
)
def test_the_settings_keep_streamlit_on_this_machine(section, option, value):
    settings = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text("utf-8"))
    assert settings[section][option] == value
