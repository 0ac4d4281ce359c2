"""What to estimate: study settings, and cutting a panel from a vintage."""
