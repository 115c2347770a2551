"""Consultants' spreadsheets and faults to plant in them. Nothing here uses calcbook."""
