"""The ZIP for Windows: `build` makes it, and `try_in_wine` runs it. See docs/installing.md."""
