"""The screens of a job and of the everyday modes. A Run loads one of them at a time."""
