"""Any file of time series to a table. It knows nothing of FRED-MD's site or series. Start at `reader`."""
