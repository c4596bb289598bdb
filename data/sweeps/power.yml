# Fig. 10 and its rates at three powers.
notebook: 04_uniform_rate
grid:
  power: [0.1 mW, 1e-3, 10 dBm]
fixed:
  carrier: 25 GHz
