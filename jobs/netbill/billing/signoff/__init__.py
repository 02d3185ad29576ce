"""The figures that a draft is approved on. They are as of its own snapshot, so they never change."""
