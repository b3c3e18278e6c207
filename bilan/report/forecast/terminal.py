"""A forecast on the terminal."""

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from bilan.report.board.words import say
from bilan.report.forecast.verdict import decimals, verdict
from bilan.store.studies import Study
from schemas.forecast import NET_INFLOW


def summary(study: Study) -> Group:
    found = study.summary
    table = Table(box=box.SIMPLE_HEAD, caption="Shocks: change in the net inflow" if found["shocks"] else None)
    for title in ("Period", "Net inflow", "95% from", "to", *found["shocks"]):
        table.add_column(Text(title), justify="right")
    places = decimals([row["standard_error"] for row in found[NET_INFLOW]])
    for ahead, row in enumerate(found[NET_INFLOW]):
        table.add_row(
            row["period"],
            *(f"{row[name]:z,.{places}f}" for name in ("value", "low_95", "high_95")),
            *(f"{changes[ahead]:+z,.{places}f}" for changes in found["shocks"].values()),
        )
    title = f"{study.title}{' (simulated data)' * found['simulated']}, forecast {study.study_id}"
    model = "Fitted from {} to {}: lag {lag}, rank {rank}".format(*found["sample"], **found)
    opening = Text(say(verdict(found).text, "en"), style="green" if found["beats_naive"] else "bold red")
    return Group(opening, Text(), Text(title, style="bold"), Text(model), table)
