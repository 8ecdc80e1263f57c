"""What changes or verifies a library as a whole: builds, merges, crosstalk and checks."""
