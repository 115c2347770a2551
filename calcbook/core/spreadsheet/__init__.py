"""The workbook as cells, and the user's own formulas in them: their text, what they rest on, and their values."""
