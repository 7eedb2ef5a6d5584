"""The web page. Its addresses under `/page` are its own, and no part of the public API."""
