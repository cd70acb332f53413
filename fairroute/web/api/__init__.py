"""The JSON API. Like the pages, it checks access, calls a service and renders."""
