"""A sketch of each kind of experiment. The model is green, the data are grey, and the chosen datum is orange."""
