"""What an installation shows of itself, which no restore or upgrade may change."""

import hashlib
import json

from billing.models import BankAccount
from common.encryption import decrypt
from gasworks.catalogue import EXPORTS
from orders.models import CertificateUpload
from orders.queries.uploads import content_of


def figures(office, columns=None):
    """`columns` limits the exports to those of an earlier release, which may have had fewer."""
    columns = columns or {kind: list(export.headers) for kind, export in EXPORTS.items()}
    return {
        "balances": {row["account"]: row["balance"] for row in office.export("balances")},
        "bank_numbers": sorted(decrypt(b.encrypted_number) for b in BankAccount.objects.all()),
        "certificates": sorted(_digest(content_of(c)) for c in CertificateUpload.objects.all()),
        "columns": columns,
        "exports": {kind: _summary(office.export(kind), names) for kind, names in columns.items()},
    }


def _summary(rows, names):
    cells = sorted([row[name] for name in names] for row in rows)
    return f"{len(rows)} rows, SHA-256 {_digest(json.dumps(cells).encode())}"


def _digest(content):
    return hashlib.sha256(content).hexdigest()
