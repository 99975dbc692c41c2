"""Where the Streamlit scripts are: in a clone's top folder, or inside the installed package."""

from functools import cache
from pathlib import Path


@cache
def site_root() -> Path:
    """The folder that holds app.py, pages/ and .streamlit/."""
    package = Path(__file__).resolve().parent
    installed = package / "_site"
    return installed if (installed / "app.py").is_file() else package.parent
