import threading

from shortrate_ui.turns import Turns


def start(turns, user):
    inside = threading.Event()

    def run():
        with turns.take(user):
            inside.set()

    threading.Thread(target=run).start()
    return inside


def test_a_second_user_waits_for_the_first_who_may_nest_and_is_told():
    turns, first = Turns(lease=60), object()
    with turns.take(first), turns.take(first):
        assert not turns.others_wait(first)
        second = start(turns, user := object())
        while not turns.others_wait(first):
            assert not second.wait(0.001)
        assert not turns.others_wait(user)
        assert not second.is_set()
    assert second.wait(30)


def test_a_slow_user_holds_nobody_up_beyond_the_lease():
    turns = Turns(lease=0.01)
    with turns.take(object()):
        assert start(turns, object()).wait(30)
