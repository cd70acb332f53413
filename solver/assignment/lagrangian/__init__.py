"""The cheapest plan in a workload band, by branch and bound under Lagrangian bounds."""
