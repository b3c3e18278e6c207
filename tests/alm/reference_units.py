"""The unit-linked funds of the reference projection."""


class UnitFunds:
    def __init__(self, context):
        self.context, self.settings = context, context.settings.unit_linked
        self.funds = {"main": self.settings, **self.settings.funds}

    def allocation(self, text):
        parts = [part.partition("=") for part in text.split()]
        return {name: float(share or 1) for name, _, share in parts} or self.settings.allocation or {"main": 1.0}

    def price(self, name):
        """The shocked value of a reserve of 1."""
        fund, stress = self.funds[name], self.context.stress
        term = fund.bond_duration
        factors = stress.factors | {
            "bonds": stress.factors.get("corporate", 1.0)
            * (1 + stress.widening("corporate", fund.bond_rating)) ** -term
            * float(self.context.curve.discount(term) / self.context.central_curve.discount(term)),
            "cash": stress.factors.get("deposit", 1.0),
        }
        return sum(share * factors.get(kind, 1.0) for kind, share in fund.mix.items())

    def growth(self, name, path, year):
        fund = self.funds[name]
        if year == 0:
            return 1 + (self.context.opening_expected_rate if fund.last_return is None else fund.last_return)
        growth = {
            "bonds": path.price(year, fund.bond_duration) / path.price(year - 1, fund.bond_duration + 1),
            "cash": 1 / path.price(year - 1, 1),
            "property": path.growth("property", year),
        }
        return sum(share * growth.get(kind, path.growth("equity", year)) for kind, share in fund.mix.items())

    def mean_return(self, holdings, path, year):
        """On (fund, amount) pairs."""
        holdings = holdings if any(amount for _, amount in holdings) else [(name, 1.0) for name in self.funds]
        grown = sum(amount * self.growth(name, path, year) for name, amount in holdings)
        return grown / sum(amount for _, amount in holdings) - 1
