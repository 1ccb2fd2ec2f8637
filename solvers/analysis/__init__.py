"""Questions asked of a problem: thresholds, steady states, sensitivity, noise and fitting."""
