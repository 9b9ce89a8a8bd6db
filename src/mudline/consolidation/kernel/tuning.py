"""Every number that trades work against accuracy. None of them changes what the answers converge to.

They were chosen together, for the least work that meets the accuracy over families of realistic jobs.
"""

# The mesh
SCOUTING_CELLS = 4.0
GROUND_CELLS, SUDDEN_FILL_CELLS, PUMPED_FILL_CELLS = 13.0, 16.2, 20.5
"""In the first mesh at an accuracy of 0.1 %, for a stratum that makes all the movement."""
SHARING_POWER = 0.3
"""Strata that share the movement each add their error, so all get more cells: (Σ√share) to this power."""
GROUND_GRADING, SUDDEN_FILL_GRADING, PUMPED_FILL_GRADING = 1.84, 2.07, 1.82
"""Cells shrink toward a face as this power of the distance."""
LAYER_GRADING, LIFT_GRADING = 1.57, 1.38
"""The same, toward the base of a layer or a lift that lies on other soil."""
SKIN, LIFT_SKIN = 0.025, 0.018
"""The share of a segment, next to a face, in which they shrink as the cube."""
SOFT_STRESS, SOFT_GRADING, SOFT_SKIN = 8.0, 2.7, 0.1
"""For ground whose top has carried less than this many kPa."""
POWER_SHARE, LEAST_POWER = 0.75, 0.32
"""Of the n in the mean resistance between cells. A front is gentler than steady flow across it would be."""
SHORTEST_SEGMENT = 0.01  # of a stratum

# Refinement
MARGIN = 0.97  # the share of the accuracy that the estimated error must meet
SOFT_MARGIN = 0.8  # the same for such ground
ROUNDED_MARGIN = 0.6  # the same where creep softens a front
FRONT_MARGIN = 0.3  # the same for a sharp front, whose first-order error can be three times the estimate
JUMPING_MARGIN = 0.2  # the same where it also opens the way to drains, and so drives itself on
DRIFT_WEIGHT = 0.8  # of the error that would be left if it were all of first order
MOST_WORK = 3e7  # iterations times cells that a further pass may take at 0.1 %: a few seconds
MARGIN_WORK = 0.4  # the share of that which may go on the margin alone
LEAD_UP = 4.0  # the last report is approached from this many times sooner after the last event
FINEST = 1000  # times the first mesh

# Time steps
STEP_TOLERANCE, STEP_TOLERANCE_POWER = 1.25, 1.96
"""A step's error, over the accuracy, on the first mesh; it falls as this power of the fineness."""
SCOUTING_TOLERANCE = 0.04
JUMPING_TOLERANCE = 0.1  # times the usual, where the permeability to drains jumps at σp
SLURRY_TOLERANCE = 0.58  # the same for slurry placed at once, whose settling slows abruptly
SECOND_STEP, RAMP_SECOND_STEP = 10.0, 2.0  # times the tolerance, since its error is judged as Euler's
INSIDE_WEIGHT = 2.8  # of a stratum's mean displacement, against the surface's
FIRST_STEP, SCOUTING_FIRST_STEP = 2e-3, 0.1  # of the clock's reading at the next event
FIRST_MOVEMENT = 2.8  # the settlement allowed in a first step, over the tolerance
CARRIED_FLOW, MOST_CARRIED = 1.5, 100.0
"""After an event, the flow before it may move this many tolerances, in at most this many first steps."""
SAFETY, MOST_GROWTH = 0.85, 3.0
NEAR_ENOUGH = 0.85  # a step is kept if this share of it would have met the tolerance
EASY_ITERATIONS = 25  # a step that took more does not grow
REST_TOLERANCE = 10.0  # times the run's own, on the way to a state of rest

# Newton's method
NEWTON_SHARE = 0.6  # of a step's tolerance
MOVEMENT_SHARE = 0.2  # of the water moved in a step, if that is less, lest a short step be all error
RISE_WEIGHT = 0.1  # of the surface's correction, in that
MOST_OVERSHOOT = 0.5  # of a cell's expected change, beyond which it is brought back to its curve
LARGEST_RESISTIVITY_CHANGE = 0.3
RIGID_STRICTNESS = 30.0
