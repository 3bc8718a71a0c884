"""Every threshold of the probe, with its reason. docs/reference/method.md shows where each acts.

A share is of the stroke's own torque unless it says "of the scale", which is the manual's torque.
"""

from boltcore.compat import const

# What counts as a pull. Shares of the scale.
GRIP_PCT = const(10)  # more than the wrench's own weight
STROKE_PCT = const(25)  # no bolt at the manual's torque turns under this
BOUNCE_SAMPLES = const(16)  # a light load that is over sooner is the socket ending its play
TUG_PCT = const(5)  # may be all that a return to the mark needs
LIMIT_PCT = const(150)  # a joint that has stood for years may need this much to let go

# When a stroke may end.
REACTION_MS = const(250)  # from the stop tone until the hand stops
CLIMB_FROM_PCT = const(35)  # of the scale: above this, play and seating are taken up
SLIDE_SLOPE_PCT = const(40)  # of the climb's slope: a slide stretches the bolt, so is flatter
SLIDE_MDEG = const(8000)  # the corner, and a line long enough to outweigh the grain
SLIDE_MS = const(900)  # the same at a usual hand's speed
SWING_PCT = const(12)  # of the scale: a stiff joint has shown its line once it has lost this
RAN_PCT = const(60)  # a loosening that ends lower was too quick for so stiff a joint
FALL_PCT = const(2)  # of the scale: without the angle, less may be a hand that only pauses
LEAD_PCT = const(2)  # of the scale: what a tightening gains while the mechanic reacts
GUESS_PCT = const(4)  # how far a breakaway may be from what the stroke before foretells
PATIENCE_MS = const(3000)  # at a load that has stopped climbing: the bolt is loose or gives way
COLLAPSE_PCT = const(60)  # of the top: down here a hand is letting go,
COLLAPSE_MS = const(600)  # and has done so within this, or else the thread is going

# The landmarks of one stroke.
LAG_US = const(25_000)  # the converter's filter delays the torque by two of its periods
GYRO_LAG_US = const(16_000)  # the gyro's filter and FIFO delay the angle by one and a half
RELEASE_PCT_PER_S = const(120)  # a hand lets go faster than this, and a slide falls slower
EASE_PCT_PER_S = const(12)  # a fall that steepens by this much is the start of the release
LEAST_GAIN_PCT = const(108)  # of the last loosening torque: no friction gives a ratio over 0.92
CLIMB_LOW_PCT = const(55)  # of the breakaway: by here the head slides, and the shank winds up
CLIMB_HIGH_PCT = const(85)  # and from here the corner may be rounded
CORNER_PCT = const(97)  # the height at which that rounding is measured
TREMOR_MS = const(110)  # one swing of a hand's tremor
CORNER_MDEG = const(1000)  # static friction fades, and sliding friction builds up, within this
CORNER_MS = const(90)  # the converter settles within this
LINE_MDEG = const(12_000)  # grain, and the load's effect on friction, bend a longer line
LINE_PCT = const(75)  # of its top: further down, a stiff joint is racing
OPEN_PCT = const(45)  # and down here it begins to open
LINE_MS = const(350)  # a hand keeps its speed about this long

# What one stroke shows.
TURNED_SLOPE_PCT = const(70)  # of the climb's slope: a steeper line is still the climb
LEAST_MS = const(150)  # without the angle, a shorter slide may be the hand coming to rest
WIND_UP_MDEG = const(30_000)  # no stuck bolt and extension twist this far under their torque
SLIP_MS = const(50)  # only a socket that jumps off unloads this fast
POWERED_DEG_PER_S = const(50)  # no hand winds a bolt up this fast
JERK_MS = const(90)  # the converter cannot follow the upper half of a climb in less
PEAK_PCT = const(4)  # a hand does not drop this much at once and then hold on
STRIP_PCT = const(10)  # a tightening that sinks further has lost more than its static friction
YIELD_SLOPE_PCT = const(25)  # of the elastic gradient; in full yield it is under a tenth
GRAIN_PPM_PER_DEG = const(8000)  # grain can tilt a line this much

# What makes the ratio at a reversal read wrong, and is put right.
TWIST_PCT = const(55)  # of the wind-up: what the wrench's flex and the thread's torque account for
ROUNDING_PCT = const(190)  # a thread has crept this far, for the lag that its corner shows
CREEP_PPM = const(14_000)  # of a stroke's change of force: a gasket undoes it before the next
CREEP_NO_ANGLE_PPM = const(5000)  # without the angle: that, and the hand's easing off unseen
SPEED_MS = const(100)  # friction follows the speed of this last stretch of time
USUAL_MDEG_PER_S = const(8000)  # a stroke's speed; pace is measured from it
SLOW_PACE = const(-115)  # 3° a second, at which a careful pull ends
PACE_PRIOR = const(500_000)  # a speed that varied less than this tells little of its effect
LOOSEN_FRICTION_PCT = const(120)  # friction's share of a loosening's torque, at a usual ratio
TIGHTEN_FRICTION_PCT = const(88)  # and of a tightening's
JUMP_PPM = const(40_000)  # without the angle: a slide that scatters this much is all one jump,
JUMP_PCT = const(40)  # and reads low by this share of its static peak
BLUNT_PPM = const(40_000)  # without the angle: the force lost in a corner as blunt as an arc
CORNER_SHARE_PCT = const(25)  # of a slide: what its corner takes up

# The standard deviation of the ratio at one reversal.
LEAST_DOUBT_PPM = const(4000)  # the hand's last moment, and the converter's rounding
SHORT_PPM_DEG = const(10_000)  # over the slide's length: a short one evens out little grain
PEAK_DOUBT_PCT = const(8)  # of a static peak, which throws the wrench forward
SCATTER_PCT = const(110)  # of the scatter about a line against angle
HAND_SCATTER_PCT = const(270)  # and against time, where the hand's share of it bends the line too
KNEE_SCATTER_PCT = const(430)  # and for a tightening's knee, which an uneven hand also misplaces
PAST_PEAK_PPM = const(13_000)  # against time, how soon static friction goes is not seen
HIDDEN_KNEE_PCT = const(16)  # against time, of the force that a blunt loosening gave up
CORNER_DOUBT_PCT = const(35)  # of what was put back for a corner or for creep
PACE_DOUBT_PPM = const(70)  # for each step of pace: one oil differs from the next by this much
SAME_GRAIN_PCT = const(173)  # √3: three repeats from one mark cross one grain, so count as one
SAME_MARK_PCT = const(120)  # without the angle, most of their error is the hand's, which varies
RISE_PCT = const(30)  # of the friction's drift over a probe: what the last pull may add to it

# The interval. These are standard deviations of the ratio too, and a group's bolts share them.
CORRECTION_DOUBT_PCT = const(15)  # of all that was put back
UNSEEN_PPM = const(4000)  # effects that no stroke shows, such as the gauge's hysteresis
LAG_DOUBT_US = const(6000)  # of the lag in both strokes together: no board's has been measured
UNSEEN_NO_ANGLE_PPM = const(9000)  # the speed's effect is one of them then
STIFF_PCT = const(2)  # of a loosening's change; without the angle, its corner's share is unknown
# And these are of the clamp force, at 95%.
BEARING_PPM = const(15_000)  # the head's bearing diameter is a guess
UNEQUAL_PCT = const(40)  # of the friction squared: thread and head differ, and no ratio shows it
OILED_PPM = const(190_000)  # over this friction a bolt may be dry, with a far rougher thread
DRY_PCT = const(70)  # of the friction beyond that: the force that such a thread loses
READING_SCATTER_PPM = const(6000)  # of one plain breakaway reading
PUBLISHED_PPM = const(30_000)  # what plain readings missed by on a test rig

# When the probe ends, and what speaks against a bolt.
ENOUGH_PPM = const(65_000)  # the bolt's own interval, which more strokes narrow only slowly
USUAL_STROKES = const(6)  # each one wears the bolt, and takes the mechanic's time
MOST_STROKES = const(10)
MOST_PULLS = const(20)  # with those that turned nothing
MARK_PCT = const(95)  # of the scale: back at its mark, the thread is behind by the wind-up
STATIC_MARGIN_PCT = const(6)  # a longer rest brings back more static friction
SEIZED_PCT = const(130)  # of the scale: static friction alone never adds this much
AGED_PCT = const(133)  # of the sliding torque, likewise
STICKY_PPM = const(150_000)  # a first loosening this much harder than the rest had help
ADHESIVE_PPM = const(600_000)  # and age alone adds up to half
DRAG_PPM = const(280_000)  # of the torque: as much as old adhesive may go on taking
LEAST_DRAG_PPM = const(50_000)  # of the force, even at the torque that was probed
FELL_PCT = const(70)  # of the loosenings: a hand at rest sinks in about one of four
SAG_PCT = const(3)  # and seldom by more than this
DISAGREE_PPM = const(30_000)  # between reversals: more than a steady hand explains
GRADIENT_DOUBT_PCT = const(9)  # the shank's share of the wind-up is known no better
GALLING_PPM_PER_DEG = const(1300)  # friction that rises this fast is galling
READINGS_APART_PPM = const(125_000)  # plain breakaways further apart are not repeats
