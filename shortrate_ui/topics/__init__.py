"""The charts of each topic page, kept out of the scripts so that those read like lessons."""
