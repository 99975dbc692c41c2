"""One module of exercises for each page, named by its address."""
