"""The halves of the board's parts that live on the PC: whatever is analogue or outlasts a reset."""
