"""The demand of each coming day, as a distribution. See docs/forecast.md."""
