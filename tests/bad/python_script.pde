import numpy as np


def initial(x: np.ndarray) -> np.ndarray:
    return np.sin(np.pi * x[:, 0:1]) * np.exp(-x[:, 0:1] ** 2) + np.zeros_like(x[:, 0:1])
