"""Charts and lessons as files: pictures, CSV and self-contained HTML."""
