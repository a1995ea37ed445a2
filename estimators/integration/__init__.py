"""The posterior of a hierarchical model by numerical integration, with no random numbers.

A `survey` finds where μ and τ can lie. A `grid` of trapezoid rules, each on a stretched `axis`,
covers that, and grows until half of its nodes would do. The `likelihood` at each node has the
laboratory effects and each uncertain σ integrated out.
"""
