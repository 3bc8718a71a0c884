"""What a pull's guide says with each sample. From STOP on, the mechanic must let go."""

from boltcore.compat import const

QUIET = const(0)
CLOSING = const(1)  # `progress_ppm` tells how far it is to the stop
NEAR = const(2)  # likewise, and the hand should slow down
STOP = const(3)
WRONG_WAY = const(4)
TOO_FAR = const(5)
ALARM = const(6)
