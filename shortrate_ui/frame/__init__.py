"""The part of the dashboard that talks to Streamlit. Pages describe; the frame draws."""

from starlette.formparsers import MultiPartParser

# Streamlit's web server would pass an upload of over 1 MB through a temporary file. Zero keeps it
# in memory, where `server.maxUploadSize` still bounds it.
MultiPartParser.spool_max_size = 0
