"""The class set: a data file for each student, and a key for the teacher."""
