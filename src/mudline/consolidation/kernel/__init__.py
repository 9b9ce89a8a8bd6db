"""The compiled solver. It sees only numbers, allocates its own memory and never holds the GIL.

From the outside in: `refinement` picks the mesh, `simulation` walks the schedule, `stepping` picks the time
steps, `flow` solves one of them, and `material` is one cell's response to stress.
"""
