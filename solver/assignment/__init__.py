"""Generalised assignment."""
