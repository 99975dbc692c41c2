"""The controls and views of the page on which a student types a model."""
