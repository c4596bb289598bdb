# Figs. 8 and 9 for the gain that the paper leaves open, and for both signs of the noise.
# The gain moves the true noise figure too: see "What the 5 dB is" in that lesson.
notebook: 03_snr
grid:
  lna_gain: [1, 10, 100]
  noise_model: [printed, kirchhoff]
