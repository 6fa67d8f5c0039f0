import importlib
import sys

NAMES = (
    "speed",
    "starts",
    "stress",
    "polling",
    "screen",
    "crowd",
    "sample",
    "load",
    "recovery",
    "findings",
    "bench_check",
    "history",
    "costs",
    "ledger",
    "scale",
    "crashes",
)

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        print(f"\n== {name}", flush=True)
        importlib.import_module(f"tests.benchmarks.{name}").main()
