"""What a pull's guide says with each sample. From STOP on, the mechanic must let go."""

from boltcore.compat import const

QUIET = const(0)
CLOSING = const(1)  # `progress_ppm` tells how far it is to the stop
NEAR = const(2)  # likewise, and the hand should slow down
STOP = const(3)
WRONG_WAY = const(4)
TOO_FAR = const(5)
ALARM = const(6)


class Guide:
    """Follows a pull sample by sample. Torque and angle are at the bolt, tightening positive."""

    progress_ppm = 0
    mark_mnm = 0  # the torque to expect
    mark_mdeg = turned_mdeg = 0  # where the angle counts, and not the torque
    ended = False  # there is something to settle, though the load may have been too light to count

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        """Gives a prompt, and never allocates."""
        return QUIET
