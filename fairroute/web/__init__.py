"""Everything that serves HTTP: pages, forms, the API and accounts."""
