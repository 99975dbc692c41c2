"""deploy/nginx.conf in front of several processes. Only its ports are changed."""

import random
import sys
from contextlib import ExitStack, contextmanager

import psutil
import pytest

from benchmarks.server import LOOPBACK, ROOT, SHORTRATE, fresh_server, running, unused_port

# Says which process it is, and hands an upload back reversed.
ECHO = """
import streamlit as st

st.text(f"port {st.get_option('server.port')}")
if upload := st.file_uploader("File"):
    st.download_button("Reversed", upload.getvalue()[::-1], "reversed.bin")
"""


@pytest.fixture
def cluster(nginx_program, chromium, tmp_path):
    @contextmanager
    def start(command):
        with ExitStack() as stack:
            apps = [stack.enter_context(fresh_server(command, "/lab")) for _ in range(2)]
            port, text = unused_port(), (ROOT / "deploy" / "nginx.conf").read_text("utf-8")
            # The third process is down from the start, which no user should notice.
            ports = {8080: port, 8501: apps[0].port, 8502: apps[1].port, 8503: unused_port()}
            for old, new in ports.items():
                assert text.count(f"{LOOPBACK}:{old};") == 1
                text = text.replace(f"{LOOPBACK}:{old};", f"{LOOPBACK}:{new};")
            (tmp_path / "nginx.conf").write_text(text, "utf-8")
            nginx = [nginx_program, "-p", str(tmp_path), "-c", str(tmp_path / "nginx.conf")]
            yield stack.enter_context(running(nginx, port, "/lab")), apps

    return start


def process_of(visitor, proxy):
    visitor.page.goto(f"{proxy.url}/")
    return int(visitor.page.get_by_text("port ").inner_text().split()[1])


def has_a_connection(app):
    connections = psutil.Process(app.process.pid).net_connections()
    return any(connection.status == psutil.CONN_ESTABLISHED for connection in connections)


def test_users_at_one_address_spread_out_stay_put_and_keep_their_files(
    cluster, new_visitor, tmp_path
):
    script = tmp_path / "echo.py"
    script.write_text(ECHO)
    with cluster([sys.executable, "-m", "streamlit", "run", str(script)]) as (proxy, apps):
        # Each new cookie is a toss of a coin, so 40 of them find both processes.
        visitors, visitor = {}, new_visitor()
        for _ in range(40):
            visitor.context.clear_cookies()
            if (port := process_of(visitor, proxy)) not in visitors:
                visitors[port], visitor = visitor, new_visitor()
            if len(visitors) == len(apps):
                break
        assert visitors.keys() == {app.port for app in apps}

        for port, visitor in visitors.items():
            assert process_of(visitor, proxy) == port
            content = random.Random(port).randbytes(3_000_000)  # nginx's own limit is 1 MB
            upload = {"name": "a.bin", "mimeType": "application/octet-stream", "buffer": content}
            visitor.page.set_input_files("input[type=file]", upload)
            with visitor.page.expect_download() as download:
                visitor.page.get_by_role("button", name="Reversed").click()
            assert download.value.path().read_bytes() == content[::-1]


def test_a_user_whose_process_stops_gets_the_page_back_from_the_address(cluster, new_visitor):
    with cluster(SHORTRATE) as (proxy, apps):
        # A long address, as with an edited table, has to pass too.
        link = f"{proxy.url}/mean_reversion?model=cir&kappa=1.5&utm_content={'x' * 12_000}"
        visitor = new_visitor().open(link)
        assert visitor.faults() == []
        opened = visitor.charts()
        slider = visitor.page.locator(".st-key-mean_reversion-kappa").get_by_role("slider")
        slider.press("ArrowRight")
        moved = visitor.wait_for_other_charts(opened).charts()

        (serving,) = filter(has_a_connection, apps)
        received = []
        visitor.page.on(
            "websocket", lambda new: new.on("framereceived", lambda m: received.append(m))
        )
        serving.stop()
        for _ in range(600):
            if any(b"mean_reversion:kappa" in message for message in received):
                break
            visitor.page.wait_for_timeout(100)
        else:
            pytest.fail("The other process was not asked to draw the page")

        # Without a reload, the page is as it was and the very next change counts.
        assert visitor.settle().charts() == moved
        slider.press("ArrowLeft")
        visitor.wait_for_charts(opened)
        assert visitor.open(visitor.page.evaluate("location.href")).charts() == opened
        assert visitor.faults() == []
