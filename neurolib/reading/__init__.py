"""Reading trials, spike counts and thresholds from files and DataFrames."""

__all__: list[str] = []
