"""The web app and the command line. Import nothing here: `fairroute solve` must start quickly."""

__version__ = "0.1.0"
