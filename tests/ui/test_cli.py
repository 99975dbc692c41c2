"""The settings that the `shortrate` command builds. No server is started."""

import os
import socket
from types import SimpleNamespace

import pytest
from streamlit.web.cli import main_run

from shortrate_ui import cli
from shortrate_ui.cli import free_port


def set_adapters(monkeypatch, adapters, down=()):
    def entry(address):
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        return SimpleNamespace(family=family, address=address)

    entries = {name: [entry(address)] for name, address in adapters.items()}
    states = {name: SimpleNamespace(isup=name not in down) for name in adapters}
    monkeypatch.setattr(cli.psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(cli.psutil, "net_if_stats", lambda: states)


@pytest.fixture
def settings(monkeypatch):
    """Runs the command, and returns the options as Streamlit's own parser reads them."""
    served = []
    monkeypatch.setattr(cli, "serve", served.append)
    monkeypatch.setattr(cli, "free_port", lambda host: 8502)
    set_adapters(monkeypatch, {"lo": "127.0.0.1", "wlan0": "192.0.2.7"})
    for name in [name for name in os.environ if name.startswith("STREAMLIT_")]:
        monkeypatch.delenv(name)

    def run(*arguments):
        cli.main(arguments)
        options = main_run.make_context("run", ["app.py", *served.pop()]).params
        return {k: v for k, v in options.items() if v not in (None, ()) and k != "target"}

    return run


def test_by_default_it_adds_nothing_to_the_apps_settings(settings, capsys):
    assert settings() == {}
    assert settings("--server.port", "8600") == {"server_port": 8600}
    assert capsys.readouterr().out == ""


def test_share_serves_the_network_and_says_who_can_open_it(settings, capsys):
    options = settings("--share", "--theme.base", "dark")
    assert options["server_address"] == "0.0.0.0"
    assert (options["browser_serverAddress"], options["server_port"]) == ("192.0.2.7", 8502)
    assert options["theme_base"] == "dark"
    assert not {"server_enableCORS", "server_enableXsrfProtection"} & options.keys()
    note = capsys.readouterr().out
    assert "http://192.0.2.7:8502\n" in note
    assert "Anyone on the same network can open it" in note


@pytest.mark.parametrize(
    ("arguments", "address"),
    [
        (["--server.port", "9000"], "192.0.2.7:9000"),
        (["--server.port=9000", "--server.baseUrlPath", "/lab/"], "192.0.2.7:9000/lab"),
        (["--server.address", "192.0.2.9"], "192.0.2.9:8502"),
        (["--browser.serverAddress", "lectern.example"], "lectern.example:8502"),
    ],
)
def test_the_printed_address_is_the_one_served(settings, capsys, arguments, address):
    options = settings(*arguments, "--share")
    assert f"http://{address}\n" in capsys.readouterr().out
    assert address.startswith(f"{options['browser_serverAddress']}:{options['server_port']}")


def test_share_follows_a_port_in_the_environment(settings, monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_PORT", "9100")
    assert settings("--share")["server_port"] == 9100


def test_a_real_adapter_comes_before_virtual_ones(settings, monkeypatch, capsys):
    adapters = {
        "docker0": "198.51.100.1",
        "eth0": "198.51.100.2",
        "eth1": "2001:db8::1",
        "Wi-Fi": "192.0.2.7",
    }
    set_adapters(monkeypatch, adapters, down=["eth0"])
    assert cli.network_addresses() == ["192.0.2.7", "198.51.100.1"]
    settings("--share")
    assert "try http://198.51.100.1:8502" in capsys.readouterr().out


def test_share_without_a_network_says_so(settings, monkeypatch):
    set_adapters(monkeypatch, {"lo": "127.0.0.1"})
    with pytest.raises(SystemExit, match="on no network"):
        settings("--share")


def test_a_stray_word_is_refused(settings, capsys):
    with pytest.raises(SystemExit):
        settings("share")
    assert "share is not a command" in capsys.readouterr().err


def test_a_port_in_use_is_passed_over(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setattr(cli, "_PORTS", [port, 0])
        assert free_port("127.0.0.1") == 0
        monkeypatch.setattr(cli, "_PORTS", [port])
        with pytest.raises(SystemExit, match="No port"):
            free_port("127.0.0.1")
