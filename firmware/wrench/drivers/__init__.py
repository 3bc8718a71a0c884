"""One driver per part. None blocks, and none allocates per sample."""
