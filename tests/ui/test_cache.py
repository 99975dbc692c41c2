import threading

import pytest

from shortrate_ui.cache import Cache


def test_a_second_asker_is_told_to_wait_and_gets_the_first_ones_value():
    cache, waiting, answers = Cache(2), threading.Event(), []
    second = threading.Thread(
        target=lambda: answers.append(cache.get("key", lambda: "again", waiting.set))
    )

    def compute():
        second.start()
        assert waiting.wait(30)
        return "once"

    assert cache.get("key", compute, lambda: pytest.fail("Nobody was at it.")) == "once"
    second.join()
    assert answers == ["once"]


def test_the_least_recently_used_value_goes():
    cache = Cache(2)
    for key in "abac":
        cache.get(key, key.upper)
    assert [cache.peek(key) for key in "abc"] == ["A", None, "C"]
