"""The figures that the French study of inflation and interest rates prints, for the example `inflation`."""

from typing import NamedTuple

RESERVES = 43_750_000


class Published(NamedTuple):
    """Amounts are in euros, and the ratios and the credited rate in per cent."""

    pvfp: float
    be: float
    bscr: float
    scr: float
    vif_to_scr: float
    vif_to_reserves: float
    benefits: float
    profit_sharing: float
    expenses: float
    credited: float


# R is interest rates times 1.5 or 0.5, and I inflation swap rates times 1.05 or 0.95.
GRID = {
    name: Published(*row)
    for name, row in {
        "Central": (3133530, 49003786, 1463505, 1684023, 161.96, 6.24, 64598149, 20081878, 2888481, 2.91),
        "I+": (3099739, 49068535, 1455780, 1676588, 160.72, 6.16, 64633034, 20082679, 2948585, 2.91),
        "I-": (3171037, 48997238, 1472013, 1692501, 163.23, 6.31, 64633802, 20083678, 2832499, 2.91),
        "R+": (3123547, 46710266, 1982430, 2192626, 115.53, 5.79, 68742950, 22423676, 2646708, 3.99),
        "R-": (2333286, 52538132, 1039411, 1275833, 146.13, 4.26, 58835535, 15677453, 2904147, 2.14),
        "R+ I+": (3096772, 46737038, 1966644, 2176961, 115.32, 5.74, 68742418, 22423007, 2702608, 3.99),
        "R+ I-": (3149653, 46684159, 1997790, 2207869, 115.74, 5.84, 68743514, 22424382, 2592467, 3.99),
        "R- I-": (2378342, 52493078, 1045039, 1281258, 149.02, 4.36, 58835684, 15677715, 2846217, 2.14),
        "R- I+": (2286975, 52584442, 1033666, 1270296, 143.12, 4.16, 58835393, 15677206, 2963781, 2.14),
    }.items()
}

# Per cent of the basic SCR: lapse, expense, equity, property, interest and spread. Then the rate shock that binds.
SHARES = {
    "Central": ((13.87, 1.49, 50.36, 6.57, 13.73, 13.56), "down"),
    "I+": ((13.85, 1.52, 50.24, 6.52, 14.08, 13.40), "down"),
    "I-": ((13.95, 1.45, 50.47, 6.61, 13.39, 13.68), "down"),
    "R+": ((25.92, 0.90, 36.84, 4.38, 16.08, 15.66), "up"),
    "R-": ((18.80, 2.03, 52.54, 5.50, 20.03, 0.0), "down"),
    "R+ I+": ((25.86, 0.92, 36.96, 4.38, 15.98, 15.69), "up"),
    "R+ I-": ((25.96, 0.88, 36.73, 4.38, 16.17, 15.63), "up"),
    "R- I-": ((18.94, 1.98, 52.91, 5.60, 19.63, 0.0), "down"),
    "R- I+": ((18.66, 2.08, 52.15, 5.40, 20.44, 0.0), "down"),
}

# Future profits, value in force, best estimate and SCR in thousands, then their ratio in per cent.
PORTFOLIOS = {
    "Central": (3134, 2727, 49004, 1684, 162),
    "A1": (3638, 3182, 47545, 1229, 259),
    "A2": (3192, 2782, 49267, 1590, 175),
    "L1": (3208, 2801, 48961, 1630, 172),
    "L2": (3190, 2727, 48978, 1646, 169),
}
