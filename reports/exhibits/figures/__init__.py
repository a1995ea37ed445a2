"""Plots: each is described once, then drawn by Plotly on a page and by matplotlib in print."""
