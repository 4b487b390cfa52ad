"""One file for each link from the function to the gates, named by its two ends."""
