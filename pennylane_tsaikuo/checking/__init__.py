"""Checks each link from the network to the gates, in ways that do not need a rare solution."""
