"""How the rates are integrated to a controlled accuracy.

Each rate takes two steps. One quadrature rule across the whole band settles most links of a map
at once. The links whose error estimate is too large then go on to adaptive panels.
"""
