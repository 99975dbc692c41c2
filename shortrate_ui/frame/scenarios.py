"""The "Try this" section: a prediction first, then the settings and the reason."""

import streamlit as st

from shortrate_ui.frame import browser
from shortrate_ui.frame.session import Session
from shortrate_ui.page import Scenario


def draw_scenarios(session: Session) -> None:
    st.header("Try this", anchor=False)
    with st.container(key="cards"):
        for number, scenario in enumerate(session.page.scenarios):
            key = session.key(f"scenario{number}")
            with st.container(border=True, gap="xsmall"):
                stop = "" if scenario.title.endswith("?") else "."
                st.markdown(f"**{scenario.title}{stop}** {scenario.question}")
                st.pills(
                    f"Your prediction for: {scenario.title}",
                    scenario.options,
                    key=key,
                    label_visibility="collapsed",
                    on_change=_predict,
                    args=(session, scenario, key),
                    wrap=True,
                )
    if st.session_state.pop("scroll", False):
        browser.run("scrollUp")


def _predict(session: Session, scenario: Scenario, key: str) -> None:
    st.session_state[session.key("prediction")] = scenario.title, st.session_state[key]
    st.session_state[key] = None
    st.session_state["scroll"] = True
    session.replace(session.page.query(scenario.settings))


def draw_verdict(session: Session) -> None:
    """The reason behind the last scenario, for as long as the controls are as it set them."""
    title, guess = st.session_state.get(session.key("prediction"), (None, None))
    page, slot = session.page, st.empty()
    for scenario in page.scenarios:
        if scenario.title == title and page.at(**scenario.settings).query == session.state.query:
            why = scenario.explain(session.state)
            if guess == scenario.answer:
                slot.success(f"**{title.rstrip('?')}: you were right.** {why}")
            else:
                slot.info(f"**{title.rstrip('?')}: the answer is “{scenario.answer}”.** {why}")
