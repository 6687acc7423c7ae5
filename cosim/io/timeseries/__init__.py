"""What every time series needs: timestamps, time zones, row intervals, running totals and gaps."""
