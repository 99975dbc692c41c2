"""The wheel: what it holds, and that it runs away from the source."""

import configparser
import email
import subprocess
import sys
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement

from benchmarks.client import visit
from benchmarks.server import ROOT, fresh_server
from shortrate_ui.course import TOPICS

PACKAGES = ("shortrate_core", "shortrate_ui")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The wheel unpacked, as pip would. It is built from the source archive, to test that too."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, cwd=folder)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site-packages")
    return folder / "site-packages"


def files(folder):
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {p.as_posix() for p in found if not {"__pycache__", ".DS_Store"} & set(p.parts)}


def test_it_installs_the_two_packages_and_no_other_name(installed):
    assert {p.name for p in installed.iterdir() if p.suffix != ".dist-info"} == set(PACKAGES)


def test_it_holds_every_file_of_the_packages_and_the_site(installed):
    site = {"app.py", ".streamlit/config.toml"} | {f"pages/{p}" for p in files(ROOT / "pages")}
    expected = files(ROOT / "shortrate_ui") | {f"_site/{path}" for path in site}
    assert files(installed / "shortrate_ui") == expected
    assert files(installed / "shortrate_core") == files(ROOT / "shortrate_core")


def test_its_dependencies_are_those_of_requirements_txt(installed):
    metadata = email.message_from_bytes(next(installed.glob("*.dist-info/METADATA")).read_bytes())
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    listed = {Requirement(line) for line in lines if line and not line.startswith("#")}
    assert {Requirement(line) for line in metadata.get_all("Requires-Dist")} == listed
    assert metadata["License-Expression"] == "MIT"


def test_the_command_serves_from_any_folder_with_its_own_settings(installed, tmp_path):
    scripts = configparser.ConfigParser()
    scripts.read(next(installed.glob("*.dist-info/entry_points.txt")))
    module, function = scripts["console_scripts"]["shortrate"].split(":")
    program = f"import sys; sys.path.insert(0, {str(installed)!r}); import {module} as m"
    # Settings that lie in the working folder must not displace the app's.
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "config.toml").write_text('[theme.light]\nprimaryColor = "#ff00ff"')

    command = [sys.executable, "-I", "-c", f"{program}; m.{function}()"]
    with fresh_server(command, folder=tmp_path) as server, visit(server) as client:
        for address in (TOPICS[0].address, ""):
            rerun = client.open(address)
            assert rerun.errors == []
            assert rerun.of("plotly_chart")
            assert {topic.title for topic in TOPICS} <= {a.label for a in rerun.of("page_link")}
    settings = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text("utf-8"))
    colour = settings["theme"]["light"]["primaryColor"]
    assert client.session.custom_theme.light.primary_color == colour
    assert client.session.config.hide_sidebar_nav
    assert client.session.main_script_path.startswith(str(installed.resolve()))
