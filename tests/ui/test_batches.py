"""A run's messages go out together, in order, and none is lost or kept for long."""

import asyncio

from streamlit.runtime.app_session import AppSession

from shortrate_ui import batches


def session():
    class Session:
        def __init__(self):
            self.heard = []

        def _call_soon_on_event_loop(self, callback):
            asyncio.get_running_loop().call_soon(callback)

        def _on_scriptrunner_event(self, sender, event, forward_msg=None):
            self._call_soon_on_event_loop(lambda: self.heard.append(forward_msg or event))

        def handle_backmsg(self, request):
            self.heard.append(request)

        def show(self, *elements):
            for element in elements:
                self._on_scriptrunner_event(None, event="element", forward_msg=element)

    batches.install(Session)
    return Session()


def test_the_installed_streamlit_has_the_methods():
    assert [name for name in batches.METHODS if not hasattr(AppSession, name)] == []


def test_elements_wait_for_the_end_of_the_run(monkeypatch):
    monkeypatch.setattr(batches, "WAIT_SECONDS", 600)

    async def run(user):
        user.show("slider", "chart")
        await asyncio.sleep(0.01)
        assert user.heard == []
        user._on_scriptrunner_event(None, event="end")
        await asyncio.sleep(0)
        assert user.heard == ["slider", "chart", "end"]

    asyncio.run(run(session()))


def test_a_slow_run_is_sent_as_it_goes():
    async def run(user):
        for count in (1, 2):
            user.show("progress")
            await asyncio.sleep(0)
            await asyncio.sleep(2 * batches.WAIT_SECONDS)
            assert user.heard == ["progress"] * count

    asyncio.run(run(session()))


def test_what_waits_goes_out_before_the_next_request_is_taken():
    async def run(user):
        user.show("chart")
        user.handle_backmsg("request")
        assert user.heard == ["chart", "request"]

    asyncio.run(run(session()))


def test_one_failure_does_not_hold_up_the_rest(caplog):
    async def run(user):
        user._call_soon_on_event_loop(lambda: 1 / 0)
        user._on_scriptrunner_event(None, event="end")
        await asyncio.sleep(0)
        assert user.heard == ["end"]

    asyncio.run(run(session()))
    assert "ZeroDivisionError" in caplog.text


def test_a_streamlit_that_works_otherwise_is_left_alone():
    class Other:
        def handle_backmsg(self, request):
            return request

    batches.install(Other)
    assert Other().handle_backmsg("request") == "request"
