"""A user's own vintages. All that is known of them comes from their files and their studies file."""

from dataclasses import replace

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.tables.frequency import MONTHLY, Frequency

OWN = Dataset("own", "your own data", MONTHLY, lag=(0, 0), scale="auto")


def learn_own(frequency: Frequency, usual_lag: int, n_rows: int) -> Dataset:
    """With no calendar to go by, a vintage may come a row and a month later than usual. Later still, it is cut off."""
    lag = [min(usual_lag, 0), usual_lag + frequency.months + 1]
    return replace(OWN, frequency=frequency).adapt({"lag": lag, "n_rows": n_rows})
