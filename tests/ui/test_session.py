"""The frame in Streamlit's test runner: addresses, scenarios, uploads and carried values."""

import pytest
from streamlit.testing.v1 import AppTest

from shortrate_core import InputError
from shortrate_ui.site import site_root
from shortrate_ui.uploads import File


def opened(address, **query):
    app = AppTest.from_file(str(site_root() / "app.py"), default_timeout=60)
    app.switch_page(f"pages/{address}.py")
    app.query_params = query
    return app.run()


def address(app):
    return {k: v[0] if isinstance(v, list) else v for k, v in app.query_params.items()}


def test_each_bad_part_of_a_link_is_named_and_the_rest_is_kept():
    app = opened("mean_reversion", kappa="2", theta="9", colour="red", present="yes", frame="x")
    message = app.warning[0].value.replace("\\", "")
    for part in ("theta = 9", "colour is not", "present = yes", "frame = x"):
        assert part in message
    assert address(app) == {"kappa": "2"}


def test_presenter_view_keeps_the_state_and_a_change_drops_the_frame():
    app = opened("mean_reversion", kappa="2", frame="3")
    app.button(key="present").click().run()
    assert address(app) == {"kappa": "2", "frame": "3", "present": "1"}
    app.slider(key="mean_reversion:theta").set_value(6.0).run()
    assert address(app) == {"kappa": "2", "theta": "0.06", "present": "1"}
    app.button(key="exit").click().run()
    app.button(key="reset").click().run()
    assert address(app) == {}


@pytest.mark.parametrize("tool", ["share", "save", "add_to_lesson", "glossary", "present"])
def test_a_tool_sent_with_an_outdated_address_keeps_the_last_change(tool):
    app = opened("mean_reversion", kappa="2")
    app.slider(key="mean_reversion:theta").set_value(6.0).run()
    app.query_params = {"kappa": "2"}
    app.button(key=tool).click().run()
    assert address(app)["theta"] == "0.06"
    assert app.slider(key="mean_reversion:theta").value == 6.0


def test_a_link_back_to_an_earlier_address_is_followed():
    app = opened("mean_reversion", kappa="2")
    app.slider(key="mean_reversion:theta").set_value(6.0).run()
    app.button(key="glossary").click().run()
    app.query_params = {"kappa": "2"}
    assert address(app.run()) == {"kappa": "2"}


def test_a_prediction_sets_the_controls_and_gets_its_verdict():
    app = opened("mean_reversion", theta="0.1")
    app.button_group(key="mean_reversion:scenario0").set_value("It halves").run()
    assert address(app) == {"view": "pull", "kappa": "2"}
    assert "you were right" in app.success[0].value


def test_a_file_is_read_once_even_when_it_is_refused():
    file, calls = File("a.csv", b"x"), []

    def refuse():
        calls.append(1)
        raise InputError("No dates.")

    for _ in range(2):
        with pytest.raises(InputError, match="No dates"):
            file.remember("table", refuse)
    assert calls == [1]


def test_a_negative_rate_in_a_message_has_a_minus_sign():
    app = opened("options", view="tree", tree_model="black_karasinski", curve="negative")
    assert "is −0.50%" in app.warning[0].value.replace("\\", "")
