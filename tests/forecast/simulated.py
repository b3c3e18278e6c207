"""Systems whose true coefficients are known. `python -m tests.forecast.simulated` writes the example's series."""

import numpy as np
import pandas as pd

from bilan.forecast.sample import Sample, period_label

ALPHA = np.array([[-0.4, 0.1], [0.1, -0.3], [0.0, 0.0], [0.05, 0.0]])
BETA = np.array([[1.0, 0.0], [0.0, 1.0], [-2.0, 0.5], [1.0, -1.0], [0.02, -0.01]])
GAMMA = np.array([[0.2, 0.0, 0.3, 0.0], [0.0, 0.1, 0.0, -0.2], [0.0, 0.0, 0.4, 0.0], [0.1, 0.0, 0.0, 0.2]])
CONSTANT = np.array([0.5, -0.2, 0.05, 0.0])


def system(size, seed, alpha=ALPHA, beta=BETA):
    noise, values = np.random.default_rng(seed).normal(size=(size, 4)), np.zeros((size, 4))
    for row in range(2, size):
        pull = alpha @ (beta.T @ np.append(values[row - 1], row))
        values[row] = values[row - 1] + CONSTANT + pull + GAMMA @ (values[row - 1] - values[row - 2]) + noise[row]
    return sample_of(values)


def sample_of(values, first=4 * 2000):
    values = np.asarray(values, float)
    return Sample(tuple("abcdefg"[: values.shape[1]]), np.eye(values.shape[1])[0], 4, first, values)


def example():
    """The equations are those of the example's README. The seed is the first that keeps both rates between 0 and 6%."""
    rows, (premiums, benefits, inflation, rate) = [], (34.0, 27.0, 1.8, 2.5)
    for quarter, noise in enumerate(np.random.default_rng(3).normal(size=(76, 4))):
        premiums += 0.5 * (32 + 0.05 * quarter + 1.2 * rate - 0.8 * inflation - premiums) + 1.0 * noise[0]
        benefits += 0.5 * (25 + 0.08 * quarter + 0.5 * rate + 0.4 * inflation - benefits) + 0.7 * noise[1]
        inflation, rate = inflation + 0.3 * noise[2], rate + 0.1 * noise[2] + 0.2 * noise[3]
        rows.append((period_label(4 * 2006 + quarter, 4), premiums, benefits, inflation, rate))
    table = pd.DataFrame(rows, columns=["quarter", "premiums", "benefits", "inflation", "short_rate"]).round(2)
    table.insert(1, "net_inflow", table["premiums"] - table["benefits"])
    return table.to_csv(index=False, float_format="%.2f", lineterminator="\n")


if __name__ == "__main__":
    print(example(), end="")
