"""Economics: bills, cash flows, carbon and uncertainty of each case against its baseline."""
