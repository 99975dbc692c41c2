"""The user's file on this page: its open questions come before anything drawn from it."""

from dataclasses import replace

from shortrate_core.checks import InputError
from shortrate_core.data.rates import RateTable
from shortrate_ui.blocks import Block, Notice, View
from shortrate_ui.file_controls import file_contents, file_questions, file_view
from shortrate_ui.page import Draw
from shortrate_ui.state import State
from shortrate_ui.topics.market_data.own_curve import confirmed_compounding, own_quotes, question
from shortrate_ui.topics.market_data.settings import source
from shortrate_ui.topics.market_data.sources import chosen_day
from shortrate_ui.topics.market_data.wording import send
from shortrate_ui.units import plain

_NOT_EQUAL = r"\text{par rate} \ne \text{zero rate} \ne \text{forward rate}"


def sending(s: State) -> list[Block]:
    """The button that sends the chosen curve to every page, or what must be settled first."""
    try:
        if source(s) == "file" and not confirmed_compounding(s, quotes := own_quotes(s)):
            # The reader's own question about the kind is on the screen, and comes first.
            return [] if any(q.option == "kind" for q in quotes.questions) else question(s, quotes)
        day = chosen_day(s)
        return [send(day.curve, day.name), *(day.about if day.quoted else [])]
    except InputError as error:
        return [Notice(plain(str(error)), "warning")]


def asking_first(draw: Draw, *, curve: bool = False) -> Draw:
    """A tab that shows a file's open questions. With `curve` it waits for the kind of rate."""

    def view(s: State) -> View:
        if source(s) != "file" or not s.file:
            return draw(s)
        if curve and not confirmed_compounding(s, quotes := own_quotes(s)):
            why = (
                "The same numbers give different bond prices as par, zero or forward rates, so no "
                "curve is drawn until you have said which they are."
            )
            return View(_NOT_EQUAL, question(s, quotes), why)
        drawn = draw(s)
        return replace(drawn, main=[*file_questions(s, curve=s.view != "history"), *drawn.blocks])

    return view


def holds_curve(s: State) -> bool:
    try:
        found = file_contents(s)
    except InputError:
        return False
    return found.kind is not None if isinstance(found, RateTable) else found is not None


def your_file(s: State) -> View:
    view = file_view(s)
    return replace(view, details=[*sending(s), *view.details]) if holds_curve(s) else view
