"""Checks on each annuity."""

from schemas.quality.check import DECIMALS, Check, warn

ANNUITIES = (
    Check(
        "annuity_fund_has_section",
        "fund",
        lambda f: f.unknown_fund,
        "the settings have no section [funds.{fund:key}]",
        "Add one, or correct the fund's name",
    ),
    Check(
        "annuity_has_reserve",
        "reserve",
        lambda f: ((f.annuity > 0) & (f.reserve == 0)) | ((f.annuity == 0) & (f.reserve > 0)),
        "the row has an annuity of {annuity:,.0f} and a reserve of {reserve:,.0f}",
        "Give both",
    ),
    Check(
        "annuity_has_policies",
        "policies",
        lambda f: (f.policies == 0) & (f.reserve > 0),
        "the row has a reserve and no annuitant",
        "Give their number",
    ),
    Check(
        "reversion_has_spouse",
        "spouse_age",
        lambda f: (f.reversion > 0) & f.no_spouse_age,
        "a reversion needs the spouse's age",
        "Give it",
    ),
    Check(
        "annuitant_in_table",
        "age",
        lambda f: (f.age < f.first_age) | (f.age > f.last_age),
        "the annuitants' mortality table runs from age {first_age:g} to {last_age:g}",
        "Extend the table, or correct the age",
    ),
    Check(
        "spouse_in_table",
        "spouse_age",
        lambda f: (f.reversion > 0) & ((f.spouse_age < f.first_age) | (f.spouse_age > f.last_age)),
        "the annuitants' mortality table runs from age {first_age:g} to {last_age:g}",
        "Extend the table, or correct the age",
    ),
    warn(
        "annuitant_generation_in_table",
        "age",
        lambda f: f.outside_generations,
        "the mortality table lacks this year of birth, and its nearest is used",
        "Check the age",
    ),
    warn(
        "annuity_reserve_is_usual",
        "reserve",
        lambda f: (f.reserve / f.annuity).where((f.annuity > 0) & (f.reserve > 0)),
        "the reserve is {value:.3g} times the yearly annuity",
        "Check both",
        low=1,
        high=60,
    ),
    warn(
        "technical_rate_is_usual",
        "technical_rate",
        lambda f: f.technical_rate,
        "a technical rate of {value:.2%} is unusual",
        DECIMALS,
        low=-0.02,
        high=0.045,
    ),
)
