# Figs. 8 and 9 for the gain that the paper leaves open, and for both signs of the noise.
notebook: 03_snr
grid:
  lna_gain: [1, 10, 100]
  noise_model: [printed, kirchhoff]
