"""The pages, with one Flask blueprint for each tab."""
