"""The programmes' share of `tests.journeys.loading_files`, and what each kind needs first."""

from tests.office import RATE_20
from tests.supply.curtailment.kit import declare
from tests.supply.transportation.kit import agree


def _transporter(office):
    agree(office.open(account="0073"), "2026-01-05")


def _curtailed_shop(office):
    office.open(account="0073", **{"class": "commercial"})
    declare("2026-02-01", "2026-02-01", 100)


def _supplier(office):
    north = {"utility": "enbridge-ohio", "supplier": "North", "customers": 100, "annual_mcf": 0}
    office.load("suppliers", [north | {"joined_date": "2025-01-01"}])


def _plants(office):
    """0061 has a service contract from 2026-01-05. 0062 and 0063 have none."""
    plant = RATE_20 | {"supply": "transportation", "storage_entitlement": 50}
    rows = [office.account_row(account=number, **RATE_20) for number in ("0062", "0063")]
    office.load("accounts", [office.account_row(account="0061", **plant), *rows])
    contract = {"account": "0061", "start_date": "2026-01-05", "firm_demand": 20000}
    office.load("service-contracts", [contract])


SET_UP = {
    "transport-volumes": _transporter,
    **dict.fromkeys(("requirements", "curtailed-use"), _curtailed_shop),
    **dict.fromkeys(("suppliers", "offers"), _supplier),
    **dict.fromkeys(("service-contracts", "contract-volumes", "storage-withdrawals"), _plants),
}
CLEAN = {
    "transport-agreements": (
        "account,start_date,service,delivery_point,capacity,expected_use\n"
        "0071,2026-02-04,firm,Café gate,1234.5,60000\n0072,2026-02-17,interruptible,East,,70000\n"
    ),
    "transport-volumes": (
        "account,date,delivered,consumed,unit\n"
        "0073,2026-02-04,1234.5,1200,ccf\n0073,2026-02-17,12,0,ccf\n"
    ),
    "requirements": (
        "account,date,total,unit,boiler_fuel\n"
        "0073,2026-02-04,1234.5,ccf,600\n0073,2026-02-17,12,mcf,0\n"
    ),
    "curtailed-use": "account,date,used,unit\n0073,2026-02-04,1234.5,ccf\n0073,2026-02-17,12,ccf\n",
    "suppliers": (
        "utility,supplier,customers,annual_mcf,joined_date\n"
        "enbridge-ohio,Café Gas,1200,1234.5,2026-02-04\nenbridge-ohio,Zoë Gas,5,12,2026-02-17\n"
    ),
    "offers": (
        "utility,supplier,month,price\n"
        "enbridge-ohio,North,2026-01,5.25\nenbridge-ohio,North,2026-02-17,4.9\n"
    ),
    "approved-suppliers": (
        "utility,supplier,agreement_date\n"
        "southern-connecticut,Café Gas,2026-02-04\nsouthern-connecticut,Zoë Energy,2026-02-17\n"
    ),
    "first-service": "account,date\n0071,2019-02-04\n0072,2025-12-17\n",
    "service-contracts": (
        "account,start_date,firm_demand\n0062,2026-02-04,14000.5\n0063,2026-02-17,20000\n"
    ),
    "contract-volumes": (
        "account,date,volume,unit\n0061,2026-02-04,21234.5,m3\n0061,2026-02-17,12,m3\n"
    ),
    "storage-withdrawals": (
        "account,date,withdrawal,unit\n0061,2026-02-04,34.5,gj\n0061,2026-02-17,12,gj\n"
    ),
}
UNTIDY = {
    "transport-agreements": (
        "Acct #;Type;MDQ;City Gate;From;Expected Use\r\n"
        "0071;FIRM;1.234,5;Café gate;2/4/26;60000\r\n0072;Interruptible;;East;Feb 17, 2026;70000"
    ).encode("cp1252"),
    "transport-volumes": (
        b"Gas Day,Acct #,Receipts,Usage,UOM\n"
        b'2/4/26,0073,123.45,120,Mcf\n2/17/26,0073,"1,200",0,scf\n'
    ),
    "requirements": (
        b"Acct #;Boilers;Daily Requirement;UOM;Effective\n"
        b"0073;600;1.234,5;Ccf;2/4/26\n0073;;12;MCF;Feb 17, 2026\n"
    ),
    "curtailed-use": b"Gas Day,Acct #,Usage,UOM\n2/4/26,0073,123.45,Mcf\n2/17/26,0073,1200,scf\n",
    "suppliers": (
        "Company;Marketer;Customer Count;Annual Load;Date Joined\r\n"
        "Enbridge Ohio;Café Gas;1200;1.234,5;2/4/26\r\nenbridge-ohio;Zoë Gas;5;12;Feb 17, 2026\r\n"
    ).encode("cp1252"),
    "offers": (
        b"Book,Supplier Name,Posted,Offer\n"
        b"enbridge-ohio,NORTH,Jan-26,$5.250\nenbridge-ohio,north,2/2026,4.90\n"
    ),
    "approved-suppliers": (
        "Marketer;Company;Date Signed\r\n"
        " Café  Gas ;Southern Connecticut;2/4/26\r\nZoë Energy;southern-connecticut;Feb 17, 2026"
    ).encode("cp1252"),
    "first-service": b"Date Attached;Acct #\n2/4/2019;0071\nDec 17, 2025;0072\n",
    "service-contracts": (
        b"Acct #;Contract Demand;From\n0062;14.000,5;2/4/26\n0063;20000;Feb 17, 2026\n"
    ),
    "contract-volumes": (
        'Gas Day,Acct #,Usage,UOM\n2/4/26,0061,"21,234.50",m³\n2/17/26,0061,12,M3\n'
    ).encode("cp1252"),
    "storage-withdrawals": b"Day;Acct;Withdrawn;UOM\n2/4/26;0061;34,5;GJ\n2/17/26;0061;12000;MJ",
}
BAD_CELLS = {
    "transport-agreements": [
        ("service", "soft", "must be one of firm, interruptible"),
        ("capacity", "0", "needs the capacity"),
        ("expected_use", "50000", "needs more than 50,000"),
        ("term_months", "0", "from 1 to 600"),
        ("term_start", "2026-02-05", "cannot start after"),
        ("supplier", "North", "has no supplier 'North'"),
    ],
    "transport-volumes": [
        ("account", "0071", "has no transportation agreement"),
        ("delivered", "-1", "delivered cannot be negative"),
        ("unit", "dth", "No price for index_heat_content"),
        ("date", "2026-01-04", "only starts on 2026-01-05"),
        ("date", "2199-01-01", "can only have a nomination"),
    ],
    "requirements": [
        ("account", "0071", "serves homes"),
        ("total", "-1", "Total cannot be negative"),
        ("boiler_fuel", "1235", "cannot be more than the total"),
        ("plant_protection", "0.0000001", "more than 6 decimal places"),
        ("unit", "therm", "cannot be converted"),
        ("date", "2001-01-01", "no plan of curtailment"),
    ],
    "curtailed-use": [
        ("account", "9", "Unknown account 9"),
        ("used", "-1", "cannot be negative"),
        ("unit", "therm", "without a heat content"),
        ("date", "2026-01-31", "No curtailment was in force"),
        ("date", "2199-01-01", "is not over"),
    ],
    "suppliers": [
        ("utility", "ohio-gas", "no terms for assigning customers"),
        ("customers", "-1", "customers cannot be -1"),
        ("customers", "99999999999", "customers cannot be"),
        ("annual_mcf", "-1", "annual_mcf must be zero or more"),
        ("supplier", "north", "North has taken part since 2025-01-01"),
        ("email", "pat", "not an e-mail address"),
    ],
    "offers": [
        ("supplier", "Norht", "did you mean 'North'"),
        ("month", "2026-13", "month must be one such as"),
        ("month", "0001-01", "month must be in the years"),
        ("price", "0", "must be more than zero"),
        ("price", "1.0000001", "more than 6 decimal places"),
    ],
    "approved-suppliers": [
        ("utility", "ohio-gas", "offers no supply elections"),
        ("supplier", "S" * 65, "supplier is longer than 64"),
        ("agreement_date", "2199-01-01", "is in the future"),
        ("start_date", "2026-02-03", "before it signed"),
        ("email", "pat", "not an e-mail address"),
    ],
    "first-service": [
        ("account", "9", "Unknown account 9"),
        ("date", "2026-01-06", "had service by 2026-01-05"),
    ],
    "service-contracts": [
        ("account", "0071", "no terms for service contracts"),
        ("firm_demand", "13999", "14,000 m³ a day or more"),
        ("start_date", "2026-01-04", "not on schedule rate-20"),
        ("end_date", "2026-02-04", "must end after its start"),
        ("storage_entitlement", "5", "Storage is only for"),
    ],
    "contract-volumes": [
        ("account", "0062", "no service contract on 2026-02-04"),
        ("volume", "-1", "cannot be negative"),
        ("volume", "1e11", "too large for one day"),
        ("unit", "gj", "GJ does not convert"),
        ("date", "2199-01-01", "is in the future"),
    ],
    "storage-withdrawals": [
        ("withdrawal", "NaN", "must be a number"),
        ("unit", "m3", "does not convert"),
    ],
}
CONTRADICTIONS = {
    "transport-agreements": ({"capacity": "5"}, "with another capacity"),
    "transport-volumes": ({"consumed": "5"}, "already has 1,200 as consumed"),
    "requirements": ({"total": "700"}, "already has other figures from 2026-02-04"),
    "curtailed-use": ({"used": "5"}, "already has 1,234.5 Ccf on 2026-02-04"),
    "suppliers": ({"customers": "5"}, "on record with 1,200 customers"),
    "approved-suppliers": ({"agreement_date": "2026-02-05"}, "is listed already"),
    "first-service": ({"date": "2019-02-05"}, "first served on 2019-02-04, not 2019-02-05"),
    "service-contracts": ({"firm_demand": "15000"}, "already has a contract from 2026-02-04"),
    "contract-volumes": ({"volume": "5"}, "already has 21,234.5 m³"),
    "storage-withdrawals": ({"withdrawal": "5"}, "already has 34.5 GJ"),
}
