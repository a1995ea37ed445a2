"""Markov chain Monte Carlo for the hierarchical models x = μ + λ + ε.

Hundreds of chains advance together, so an array's last axis runs over chains. The laboratory
effects λ are integrated out (`effects`). That leaves two or four parameters that all results
share, and for some models a scale or two of each result's own (`stretch`).
"""
