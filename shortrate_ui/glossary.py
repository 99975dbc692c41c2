"""The terms and symbols of the course, read from glossary.toml."""

import tomllib
import unicodedata
from functools import cache
from importlib.resources import files


@cache
def entries() -> dict[str, dict[str, str]]:
    """Meanings by name, for symbols and for terms. Both are Markdown."""
    return tomllib.loads(files("shortrate_ui").joinpath("glossary.toml").read_text("utf-8"))


def look_up(text: str) -> dict[str, list[tuple[str, str]]]:
    """The entries that mention `text`, those named by it first."""
    wanted, found = _searchable(text), {}
    for kind, meanings in entries().items():
        rows = [row for row in meanings.items() if wanted in _searchable(" ".join(row))]
        if rows:
            rows.sort(key=lambda row: wanted not in _searchable(row[0]))
            found[kind] = [(f"**{name}**", meaning) for name, meaning in rows]
    return found


def _searchable(text: str) -> str:
    """Without case, accents, dashes or spaces, and with Greek letters spelled out."""
    letters = (c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())
    return "".join(
        unicodedata.name(c).split()[-1].lower().replace("lamda", "lambda") if "α" <= c <= "ω" else c
        for c in letters
    )
