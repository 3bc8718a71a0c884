"""What the wrench does, from top to bottom: generators that yield a page and get its answer."""
