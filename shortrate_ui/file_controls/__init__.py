"""The user's file of rates, shared by every page that lists these controls.

    page.view("file", "Your file", FILE_CONTROLS, more=FILE_MORE)(file_view)

That tab brings all the controls. Another tab lists `FILE` (the drop box, `s.file`) and perhaps
`*FILE_COLUMN` where it wants them. A page that switches to the file on upload passes
`[FILE.but(sets={...}), *FILE_CONTROLS[1:]]`, and uses that copy throughout.

- `file_table(s)`: the file's `RateTable`, or None with no file. `default_column` is the user's
  choice, `.series()` its dates and rates, and `.step` the years between them.
- `file_curve(s, date=None)`: its `CurveQuotes` (`.times`, `.rates`, `.kind`), or None with no file.
- `file_contents(s)`: whichever of the two the file holds.
- `file_questions(s, curve=False)`: blocks that ask what the file leaves open. Show them wherever
  its numbers are used; `curve=True` adds the questions that matter only for a curve.
- `file_code(s)`: Python that reads it in the same way.
- `file_key(s)`: the present overrides, to put in the key of `s.file.remember`.

The file is read once for each set of overrides. One that cannot be read raises `InputError`.
"""

from shortrate_ui.file_controls.reading import (
    FILE,
    FILE_COLUMN,
    FILE_CONTROLS,
    FILE_MORE,
    file_code,
    file_contents,
    file_curve,
    file_key,
    file_table,
)
from shortrate_ui.file_controls.view import file_questions, file_view

__all__ = [
    "FILE",
    "FILE_COLUMN",
    "FILE_CONTROLS",
    "FILE_MORE",
    "file_code",
    "file_contents",
    "file_curve",
    "file_key",
    "file_questions",
    "file_table",
    "file_view",
]
