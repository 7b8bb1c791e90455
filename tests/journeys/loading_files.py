"""For each kind that `load` reads: a clean file, an untidy one, and rows that are wrong."""

from datetime import date

from tests.supply import loading_files as programmes

# Each has two rows. The office has accounts 0071 and 0072, with meters M-0071 and M-0072.
CLEAN = {
    **programmes.CLEAN,
    "accounts": (
        "account,name,address,utility,schedule,class,meter,dials,multiplier,unit,start_date,"
        "start_read,opening_balance\n"
        "0081,Zoë Example,1 Elm St,ohio-gas,general-service,residential,0091,4,1,ccf,2026-01-05,"
        "1120,1234.50\n"
        "0082,Café Sample,2 Elm St,ohio-gas,general-service,commercial,0092,6,1.5,ccf,2026-02-17,"
        "0,-12.00\n"
    ),
    "reads": "meter,date,read\nM-0071,2026-02-04,1120\nM-0072,2026-02-17,1234.5\n",
    "prices": (
        "utility,series,effective_date,value\n"
        "ohio-gas,gas_cost,2026-01-02,0.6012\nohio-gas,gas_cost,2026-02-17,0.65\n"
    ),
    "payments": (
        "account,date,amount,reference\n0071,2026-02-04,1234.50,001001\n0072,2026-02-17,12,001001\n"
    ),
    "pledges": (
        "account,date,amount,reference,agency\n"
        "0071,2026-02-04,1234.50,007,Café Fund\n0072,2026-02-17,12,007,Café Fund\n"
    ),
    "usage": (
        "account,start,end,usage,unit\n"
        "0071,2025-10-02,2025-11-04,29.5,therm\n0071,2025-11-04,2025-12-17,1120,therm\n"
    ),
    "gas-results": (
        "point,date,time,method,parameter,value,unit\n"
        "007,2026-02-04,14:30,field,HHV,1012.5,Btu/scf\n007,2026-02-17,09:00,lab,Hg,<1,µg/m³\n"
    ),
    "weather": "station,date,temperature\nKTOL,2026-01-02,28.5\nKTOL,2026-02-17,-3\n",
    "gl-codes": (
        "utility,ledger_account,code,name\n"
        "ohio-gas,cash,0131,Café float\nohio-gas,tax-payable,241.00,Tax collected\n"
    ),
    "deposits": "account,date,amount\n0071,2025-02-04,120.50\n0072,2025-12-17,75\n",
    "extensions": (
        "agreement,utility,date,feet,cost,name,address,deposit,refunded\n"
        "007,ohio-gas,2025-02-04,650,19500,Zoë Example,1 Mill Rd,6750,1500.50\n"
        "008,ohio-gas,2025-12-17,650,19500,Café Sample,2 Mill Rd,6750,0\n"
    ),
    "service-lines": (
        "account,date,balance,months_left\n0071,2025-02-04,1234.50,25\n0072,2025-12-17,75,3\n"
    ),
    "receipt-points": (
        "point,deliverer,utility,origin,agreement_date\n"
        "017,Café Farm,ohio-gas,agricultural,2026-02-04\n"
        "008,Zoë Wells,ohio-gas,geological,2026-02-17\n"
    ),
    "deliveries": "point,date,volume,unit\nD-1,2026-02-04,1234.5,mcf\nD-1,2026-02-17,12,mcf\n",
}
UNTIDY = {
    **programmes.UNTIDY,
    "receipt-points": (
        "Producer;Receipt Point;Company;Origin of Gas;Agreement Date\r\n"
        "Café Farm;017;Ohio Gas;Agricultural and Clean Energy;2/4/26\r\n"
        "Zoë Wells;008;ohio-gas;GEOLOGICAL;Feb 17, 2026"
    ).encode("cp1252"),
    "deliveries": b'Gas Day,Point,Quantity,UOM\n2/4/26,d-1,"12,345",Ccf\n2/17/26,D-1,12000,scf\n',
    "accounts": (
        "Customer list\r\n\r\n"
        "Customer Name;Acct #;Service Address;Company;Rate;Class;Meter No.;Dials;Mult;UOM;"
        "Move-in Date;Start Reading;Balance;Notes\r\n"
        'Zoë Example;="0081";1 Elm St;OHIO-GAS;General Service;RES;0091;4;1;CCF;Jan 5, 2026;'
        "1120,0;$1.234,50;\r\n\r\n"
        " Café Sample ;0082;2 Elm St;ohio-gas;general_service;Commercial;'0092;6;1,5;Ccf;2/17/26;"
        "0;(12,00);Dog\r\n"
    ).encode("cp1252"),
    "reads": (
        'Read Date\tMeter #\tReading\r\n2/4/2026\tM-0071\t1120.0\r\n46070\tM-0072\t"1,234.5"'
    ).encode("utf-16"),
    "prices": (
        "Book,Series,Effective,Price\rohio-gas,Gas Cost,02-Jan-26,$0.6012\r"
        "ohio-gas,GAS_COST,2026/2/17,.650\r"
    ).encode("utf-8-sig"),
    "payments": [
        ["Lockbox deposits"],
        [],
        ["Check #", "Amount ($)", "Account Number", "Date Paid"],
        ["001001", 1234.5, "0071", date(2026, 2, 4)],
        ["001001", "$12.00", "0072", "February 17, 2026"],
    ],
    "pledges": (
        "Voucher #;Agency Name;Acct #;Benefit;Pledge Date\r\n"
        "007;Café Fund;0071;$1.234,50;2/4/26\r\n007;Café Fund;0072;12,00;Feb 17, 2026\r\n"
    ).encode("cp1252"),
    "usage": (
        b"Account Number,0071\n\nFrom,To,Usage (Therms),Cost\n"
        b'10/2/2025,11/4/2025,29.50,$42.08\n11/4/2025,12/17/2025,"1,120",$65.60\n'
    ),
    "gas-results": (
        "Analyte;Result;Units;Receipt Point;Sample Date;Method\r\n"
        "HHV;1.012,5;Btu/scf;007;2/4/26 2:30 PM;In-Field\r\n"
        "Hg;<1;µg/m³;007;2026-02-17T14:00:00Z;LAB\r\n"
    ).encode("cp1252"),
    "weather": b"Date,KTOL,Notes\n1/2/2026,28.50,Snow\n2/17/2026,(3),\n",
    "gl-codes": (
        "GL Code;Account Name;Account;Company\r\n"
        '="0131";Café float;CASH;Ohio Gas\r\n241.00;Tax collected;Tax payable;ohio-gas'
    ).encode("cp1252"),
    "deposits": b"Acct #;Deposit;Held Since\n0071;$120,50;2/4/2025\n0072;75;Dec 17, 2025\n",
    "extensions": (
        "Contract;Company;Signed;Length;Total Cost;Depositor;Service Address;Amount;Refunded\n"
        "007;Ohio Gas;2/4/2025;650;$19.500,00;Zoë Example;1 Mill Rd;6.750,00;1.500,50\n"
        "008;ohio-gas;Dec 17, 2025;650,0;19500;Café Sample;2 Mill Rd;6750;\n"
    ).encode("cp1252"),
    "service-lines": (
        b"Acct #;Payments Left;Remaining Balance;Date Signed\n"
        b"0071;25;$1.234,50;2/4/2025\n0072;3;75;Dec 17, 2025\n"
    ),
}
BAD_CELLS = {
    **programmes.BAD_CELLS,
    "accounts": [
        ("name", "", "name is blank"),
        ("name", "N" * 201, "name is longer than 200"),
        ("name", "Pat\0", "name has a control character"),
        ("address", "A" * 301, "address is longer than 300"),
        ("account", "9" * 65, "account is longer than 64"),
        ("account", "00\x0081", "account has a control character"),
        ("account", "1.23457E+11", "mangled by a spreadsheet"),
        ("account", "0071", "Account 0071 exists already, for Pat Example"),
        ("utility", "nowhere", "Unknown utility 'nowhere'"),
        ("schedule", "premium", "no schedule 'premium'"),
        ("class", "royal", "class must be one of"),
        ("meter", "M-0071", "Meter M-0071 serves account 0071"),
        ("meter", "", "needs either a meter or an unmetered_usage"),
        ("dials", "99999999999", "dials must be from 1 to 12"),
        ("multiplier", "0", "multiplier must be more than zero"),
        ("multiplier", "NaN", "multiplier must be a number"),
        ("unit", "litres", "Unknown unit 'litres'"),
        ("start_read", "-1", "cannot be negative"),
        ("start_date", "0001-01-01", "start_date must be in the years"),
        ("opening_balance", "1.005", "fraction of a cent"),
        ("opening_balance", "1e30", "opening_balance is too large"),
        ("email", "pat", "not an e-mail address"),
        ("paperless", "yes", "needs an e-mail address"),
        ("read_day", "5", "read_day belongs to a cycle"),
        ("route_order", "99999999999", "route_order is out of range"),
        ("gas_cost", "-1", "gas_cost cannot be negative"),
    ],
    "reads": [
        ("meter", "M-9", "Unknown meter M-9"),
        ("meter", "M-\x000071", "meter has a control character"),
        ("read", "-5", "cannot be negative"),
        ("read", "NaN", "read must be a number"),
        ("read", "Infinity", "read must be a number"),
        ("read", "10000", "does not fit a meter with 4 dials"),
        ("read", "1e999", "read is too large"),
        ("read", "1.00000001", "more than 6 decimal places"),
        ("date", "2026-02-30", "date must be a date"),
        ("date", "9999-12-31", "date must be in the years"),
        ("date", "2025-12-31", "was first set on 2026-01-05"),
        ("type", "guess", "type must be one of"),
    ],
    "prices": [
        ("series", "tea", "Unknown series 'tea'"),
        ("value", "", "value is blank"),
        ("value", "-0.5", "cannot be negative"),
        ("supplier", "S" * 65, "supplier is longer than 64"),
    ],
    "payments": [
        ("account", "9", "Unknown account 9"),
        ("account", "71", "There is 0071: a spreadsheet may have dropped its leading zeros"),
        ("amount", "(12.00)", "must be more than zero"),
        ("amount", "0", "must be more than zero"),
        ("amount", "nan", "amount must be a number"),
        ("amount", "9" * 20, "amount is too large"),
        ("reference", "", "reference is blank"),
        ("reference", "R" * 65, "reference is longer than 64"),
    ],
    "pledges": [
        ("account", "9", "Unknown account 9"),
        ("amount", "0", "must be more than zero"),
        ("agency", "", "agency is blank"),
        ("agency", "A" * 201, "agency is longer than 200"),
        ("program", "lottery", "program must be one of"),
        ("last_date", "2026-02-03", "cannot end on 2026-02-03"),
    ],
    "usage": [
        ("end", "2025-10-01", "end must be after its start"),
        ("start", "1925-10-02", "longer than 400 days"),
        ("usage", "-1", "cannot be negative"),
        ("usage", "1e12", "usage is too large"),
        ("unit", "", "unit is blank"),
    ],
    "gas-results": [
        ("point", "9", "Unknown receipt point 9"),
        ("method", "guess", "method must be one of"),
        ("parameter", "Tea", "'Tea' is not a parameter"),
        ("value", "NaN", "must be a number"),
        ("value", "-5", "cannot be -5"),
        ("unit", "ppmv", "cannot be converted"),
        ("basis", "damp", "basis must be one of"),
        ("time", "25:00", "time must be one such as"),
        ("date", "2001-01-01", "no terms for gas quality"),
    ],
    "weather": [
        ("temperature", "285", "285 °F at KTOL is not a day's mean temperature"),
        ("temperature", "", "temperature is blank"),
        ("station", "S" * 65, "station is longer than 64"),
        ("unit", "hdd-f", "unit must be f or c"),
    ],
    "service-lines": [
        ("account", "9", "Unknown account 9"),
        ("balance", "0", "must be more than zero"),
        ("balance", "1.005", "fraction of a cent"),
        ("months_left", "37", "up to 36 monthly payments"),
    ],
    "gl-codes": [
        ("ledger_account", "tea", "ledger_account must be one of"),
        ("code", "", "code is blank"),
        ("code", "9" * 65, "code is longer than 64"),
    ],
    "deposits": [
        ("account", "9", "Unknown account 9"),
        ("amount", "0", "must be more than zero"),
        ("amount", "1.005", "fraction of a cent"),
    ],
    "extensions": [
        ("utility", "enbridge-ohio", "no terms for extending mains"),
        ("feet", "0", "length must be more than zero"),
        ("deposit", "20000", "more than its cost"),
        ("refunded", "7000", "refunded must be from zero to the deposit"),
        ("customers", "99999999999", "customers is too large"),
        ("annual_rate", "0.18", "needs the account"),
        ("completed", "2025-02-03", "cannot be completed before"),
    ],
    "receipt-points": [
        ("origin", "moon", "origin must be one of"),
        ("utility", "enbridge-ohio", "no terms for gas that is delivered locally"),
        ("deliverer", "", "deliverer is blank"),
        ("email", "pat", "not an e-mail address"),
        ("end_user", "9", "Unknown account 9"),
        ("start_date", "2199-01-01", "is in the future"),
    ],
    "deliveries": [
        ("point", "D-9", "no receipt point D-9"),
        ("volume", "-1", "cannot be negative"),
        ("unit", "therm", "must be one of volume"),
        ("date", "2026-01-04", "first accepted at D-1 on 2026-01-05"),
    ],
}
CONTRADICTIONS = {
    **programmes.CONTRADICTIONS,
    "receipt-points": ({"origin": "landfill"}, "on record already, for agricultural gas"),
    "deliveries": ({"volume": "5"}, "already has 1,234.5 Mcf"),
    "extensions": ({"deposit": "5000"}, "already has Zoë Example, 1 Mill Rd, for $6,750.00"),
    "accounts": ({"start_read": "1121"}, "exists already, with other details"),
    "reads": ({"read": "1121"}, "already reads 1120 on 2026-02-04, not 1121"),
    "prices": ({"value": "0.7"}, "is already 0.6012, not 0.7"),
    "payments": ({"amount": "5"}, "already has payment 001001, of $1,234.50"),
    "pledges": ({"amount": "5"}, "already has pledge 007, of $1,234.50"),
    "usage": ({"usage": "30"}, "already has 29.5 therm"),
    "gas-results": ({"value": "1000"}, "on record as 1012.5"),
    "weather": ({"temperature": "29"}, "already has 28.5 °F on 2026-01-02, not 29"),
    "gl-codes": ({"code": "132"}, "cash is already 0131 Café float"),
    "deposits": ({"amount": "5"}, "a deposit of $120.50 paid on 2025-02-04, not $5.00"),
    "service-lines": ({"balance": "5"}, "loaded with $1,234.50 over 25 months"),
}
