"""The code behind `fetch` and `measure`. It needs Python 3.10 and nothing beyond its standard library."""
