"""qaa's costs beside those of its peers, and its speed. `make bench` runs both."""
