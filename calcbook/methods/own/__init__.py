"""Calculations of your own."""
