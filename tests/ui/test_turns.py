import threading

from shortrate_ui.turns import Turns


def start(turns):
    inside = threading.Event()

    def run():
        with turns.take():
            inside.set()

    threading.Thread(target=run).start()
    return inside


def test_a_second_user_waits_for_the_first_who_may_nest():
    turns = Turns(lease=60)
    with turns.take(), turns.take():
        second = start(turns)
        assert not second.wait(0.1)
    assert second.wait(30)


def test_a_slow_user_holds_nobody_up_beyond_the_lease():
    turns = Turns(lease=0.01)
    with turns.take():
        assert start(turns).wait(30)


def test_one_who_gives_way_lets_the_next_start():
    turns = Turns(lease=60)
    with turns.take():
        second = start(turns)
        while not turns.waiting:
            assert not second.wait(0.001)
        turns.give_way()
        assert second.wait(30)
        assert turns.waiting == 0
