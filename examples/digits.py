"""One group or several? Three samples of scikit-learn's handwritten digits."""

import time

import numpy as np
from sklearn.datasets import load_digits

import unimodal

SAMPLES = {
    "One digit (0)": [0],
    "Two digits (0 and 1)": [0, 1],
    "All ten digits": list(range(10)),
}


def verdict(result: unimodal.HypothesisResult) -> str:
    """Put a decision into a few words."""
    return "SEVERAL groups" if result.reject else "no sign of a second group"


def main() -> None:
    """Test each sample, and print the verdicts."""
    images, digits = load_digits(return_X_y=True)
    print("Each row is an 8 x 8 image of a handwritten digit. The tests never see the labels.")
    for title, chosen in SAMPLES.items():
        X = images[np.isin(digits, chosen)]
        start = time.perf_counter()
        omnibus, mudpod = unimodal.omnibus(X, rng=0), unimodal.mudpod(X, rng=0)
        print(f"\n{title}: {len(X)} images, tested in {time.perf_counter() - start:.2f} s")
        print(f"  omnibus  {verdict(omnibus):<26} {omnibus.pvalue_text}")
        print(f"  mud-pod  {verdict(mudpod):<26} {mudpod.rejection_rate:.0%} of views show a gap")
    print(
        "\nA small p means that one group would rarely look so divided. Mud-pod looks at the data"
        "\nfrom 100 random viewpoints, and says 'several' if 1% or more of them show a gap."
        "\nNeither can prove that there is only one group."
        "\n\nOn your own data:  print(unimodal.omnibus(X))   or   unimodal test FILE.csv"
    )


if __name__ == "__main__":
    main()
