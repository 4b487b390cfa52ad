"""What a call with symbolic arguments becomes: a rule of ours, a plain call, or a lookup."""
