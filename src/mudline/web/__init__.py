"""The web app: a JSON API over the library, and the page that calls it."""
