"""The countries that the standard formula treats apart, by ISO code, each with its own currency."""


def _currencies(euro: str, others: str) -> dict[str, str]:
    return dict.fromkeys(euro.split(), "EUR") | {pair[:2]: pair[3:] for pair in others.split()}


EEA = _currencies(
    "AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK",
    "CZ:CZK DK:DKK HU:HUF IS:ISK LI:CHF NO:NOK PL:PLN RO:RON SE:SEK",
)
OTHER_OECD = _currencies(
    "", "AU:AUD CA:CAD CH:CHF CL:CLP CO:COP CR:CRC GB:GBP IL:ILS JP:JPY KR:KRW MX:MXN NZ:NZD TR:TRY US:USD"
)


def is_own_currency(country: str, currency: str) -> bool:
    """Outside the EEA and the OECD, a national currency's code starts with its country's."""
    own = (EEA | OTHER_OECD).get(country)
    return currency == own or (len(country) == 2 and currency.startswith(country) and country != "EU")
