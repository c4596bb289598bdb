"""The generator and the amplifier around a link: signal, noise and their ratio."""
