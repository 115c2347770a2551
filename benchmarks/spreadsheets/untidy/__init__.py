"""Small, untidy spreadsheets, each with faults that are written out one by one."""
