"""One route's shortest order: the cheapest that keeps every rule, and of those the quickest."""
