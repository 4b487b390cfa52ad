"""What an operation holds: each kind of circuit, behind the one interface of `body.py`."""
