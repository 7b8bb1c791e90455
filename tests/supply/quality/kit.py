from supply.rules.quality import Basis, Specification, read_result
from tariffs.book import find_book

TERMS = find_book("ohio-gas").gas_quality[0]
OHIO = Specification(TERMS)


def result(name, value, unit="", basis="dry", under=OHIO):
    return read_result(under.find(name), str(value), unit, Basis(basis))


def verdict(*args, **kwargs):
    return result(*args, **kwargs).verdict
