from benchmarks import commands, kernel
from benchmarks.measure import report

if __name__ == "__main__":
    on_commands = commands.measure()  # first, since a child process inherits the peak memory of its parent
    report([*kernel.measure(), *on_commands])
