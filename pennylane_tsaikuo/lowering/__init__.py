"""Circuit to elementary gates, exactly. Nothing here needs a table or PennyLane."""
