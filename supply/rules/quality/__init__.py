"""Gas quality: naming, converting and judging results, and what testing they call for.

    specification = Specification(quality_terms_on(book.gas_quality, day))
    result = read_result(specification.find("H2S"), "<0.5", "ppmv")
    result.parameter.code, result.form, result.value, result.verdict
    derive(specification, results_of_one_sample)

`Gauge` converts a stream of plain numbers, and `schedule` says what is owed.
"""

from supply.rules.quality.derived import derive
from supply.rules.quality.results import Gauge, Result, read_result
from supply.rules.quality.specification import Parameter, Specification, extra_constituent
from supply.rules.quality.values import Form
from supply.rules.quality.verdicts import Limit, Verdict
from tariffs.book.quality import Basis, Method

__all__ = [
    "Basis",
    "Form",
    "Gauge",
    "Limit",
    "Method",
    "Parameter",
    "Result",
    "Specification",
    "Verdict",
    "derive",
    "extra_constituent",
    "read_result",
]
