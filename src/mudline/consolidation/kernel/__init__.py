"""The compiled solver. It sees only numbers, allocates its own memory and never holds the GIL.

From the outside in: `refinement` picks how fine the `passes` are, `simulation` walks the schedule, `stepping`
picks the time steps, `flow` solves one of them, and `material` is one cell's response to stress.
"""
