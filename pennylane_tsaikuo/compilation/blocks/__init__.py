"""Blocks: whole operations on registers, each made in the cheapest way that the free wires allow."""
