"""Queued runs: who goes next, the lease on a run, the solver's process and the sweeper."""
