from benchmarks import commands, kernel
from benchmarks.measure import report

if __name__ == "__main__":
    report([*kernel.measure(), *commands.measure()])
