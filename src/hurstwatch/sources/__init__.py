"""Where vintages come from: folders, ZIPs and downloads."""
