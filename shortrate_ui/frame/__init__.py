"""The part of the dashboard that talks to Streamlit. Pages describe; the frame draws."""
