"""Running notebooks: the paper's figures, sweeps, the app and the site. The CLI calls these."""
