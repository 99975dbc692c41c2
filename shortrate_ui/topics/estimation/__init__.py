"""The tabs of the page on estimation."""
