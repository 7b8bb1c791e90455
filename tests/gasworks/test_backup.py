import hashlib
import json
import shutil
import sqlite3
import uuid
from contextlib import closing
from datetime import UTC, datetime, time
from decimal import Decimal
from pathlib import Path
from zipfile import ZipFile

import environ
import pytest
from django.apps import apps
from django.conf import settings
from django.contrib.auth.models import Group, User
from django.core.management import CommandError
from django.db import IntegrityError, connection, models
from django.test import override_settings

import portal.migrations
from accounts.models import Account, Customer
from accounts.registration import registration_code
from accounts.search.queries import best_matches
from billing.models import LedgerRow
from common.encryption import decrypt, encrypt
from common.models import Change, Submission
from gasworks.backups import cells, home, operations
from gasworks.backups.database import using_database
from gasworks.backups.tables import StoredTable
from portal.models import Access
from tests.elsewhere import data_folder, elsewhere, empty_postgres
from tests.installation import race

ODD_TEXT = "Zoë 🔥\t\\N\\\n\\.\r\n\b\f\v\x1a\u2028'\"%s \\000 \\u0000 "
PHOTO = bytes(range(256))
FILES = {"uploads/photos/é 1.jpg": PHOTO, "locale/es/LC_MESSAGES/django.po": b"msgid"}
LATER_MIGRATION = """
from django.db import migrations, models

class Migration(migrations.Migration):
    dependencies = [("portal", "{}")]
    operations = [
        migrations.AddField("access", "later", models.IntegerField(null=True)),
        migrations.RunSQL("UPDATE portal_access SET later = 7"),
    ]
"""


@pytest.fixture
def source(installation, tmp_path):
    with data_folder(tmp_path / "source"):
        yield installation


def fill(office):
    account = office.open(account="A1", name="Chloé Ashgrove")
    office.price()
    office.read_and_bill(account, {"2026-02-04": 1120})
    office.pay(account, "2026-02-10", "40.01")
    Customer.objects.update(mailing_address=ODD_TEXT)
    Account.objects.update(loaded_as={ODD_TEXT: [ODD_TEXT, None, 2**62, {"": True}]})
    for microsecond in (0, 1, 120_000):
        Submission.objects.create(
            token=uuid.uuid4(), created_at=datetime(2026, 11, 1, 5, 30, 0, microsecond, UTC)
        )
    user = User.objects.create(username="pat", first_name=r"\N")
    user.groups.add(Group.objects.first())
    Access.objects.create(user=user, account=account)
    User.objects.create(username="gone").delete()
    for name, content in FILES.items():
        (path := settings.GASWORKS_HOME / name).parent.mkdir(parents=True)
        path.write_bytes(content)
    office.run("audit")


def everything():
    rows = {
        model._meta.label: list(model._base_manager.order_by("pk").values())
        for model in apps.get_models(include_auto_created=True)
    }
    rows["common.Change"] = [r for r in rows["common.Change"] if r["action"] != "Restore a backup"]
    return {
        **rows,
        "files": {name: (settings.GASWORKS_HOME / name).read_bytes() for name in FILES},
        "code": registration_code(Account.objects.get()),
    }


def carries_on(office):
    """The keys, guards, times and search of an installation that `fill` made."""
    assert User.objects.create(username="next").pk == User.objects.get(username="pat").pk + 2
    with pytest.raises(IntegrityError, match="permanent"):
        LedgerRow.objects.update(amount=Decimal(1))
    for each in Submission.objects.all():
        assert Submission.objects.get(token=each.token, created_at=each.created_at) == each
    account = best_matches("chloe", 5).get()
    other = office.open(account="A2", name="Søren Juniper")
    assert best_matches("soren", 5).get() == other
    office.read_and_bill(account, {"2026-03-05": 1200})
    assert len(office.bills(account)) == 2
    office.run("audit")


def forged(path, members=None, **fields):
    """A copy with other members or another manifest, and with its checksums and seal made good."""
    with ZipFile(path) as original:
        contents = {name: original.read(name) for name in original.namelist()} | (members or {})
    manifest = json.loads(contents.pop("manifest.json"))
    manifest["checksums"] = {n: hashlib.sha256(c).hexdigest() for n, c in contents.items()}
    copy = path.with_name(f"{uuid.uuid4()}.zip")
    with ZipFile(copy, "w") as archive:
        for name, content in {**contents, "manifest.json": json.dumps(manifest | fields)}.items():
            archive.writestr(name, content)
        archive.comment = bytes(64)
    body = copy.read_bytes()[:-64]
    copy.write_bytes(body + hashlib.sha256(body).hexdigest().encode())
    return copy


def refuses(office, *arguments, saying):
    with pytest.raises(CommandError, match=saying):
        office.run(*arguments)


def test_a_backup_taken_while_people_work_restores_as_of_one_moment(source, tmp_path, monkeypatch):
    fill(source)
    before, secret, path = everything(), encrypt("123456789"), tmp_path / "backup.zip"
    account, dump = Account.objects.get(), StoredTable.dump

    def dump_while_paying(table):
        if table.name == "billing_posting":
            race(lambda: source.pay(account, "2026-02-11", "5.00"))
        return dump(table)

    monkeypatch.setattr(StoredTable, "dump", dump_while_paying)
    source.run("backup", path)

    assert account.payments.count() == 2
    assert "as secret as the installation" in source.messages
    assert path.stat().st_mode & 0o777 == 0o600
    refuses(source, "restore", path, saying="in use")
    with elsewhere(tmp_path / "new") as office:
        office.run("init")
        assert ": ok" in office.run("restore", path)
        assert everything() == before
        assert decrypt(secret) == "123456789"
        carries_on(office)


def test_a_later_release_restores_keys_from_the_environment_and_upgrades(
    source, tmp_path, monkeypatch
):
    fill(source)
    path = tmp_path / "backup.zip"
    with override_settings(ENCRYPTION_KEYS=["old"]):
        secret = encrypt("123456789")
    with override_settings(SECRET_KEY="signing", ENCRYPTION_KEYS=["new", "old"]):
        source.run("backup", path)
    later = shutil.copytree(Path(portal.migrations.__file__).parent, tmp_path / "later_migrations")
    last = max(later.glob("0*.py")).stem
    (later / "9999_later.py").write_text(LATER_MIGRATION.format(last))
    monkeypatch.syspath_prepend(tmp_path)

    with (
        override_settings(MIGRATION_MODULES={"portal": "later_migrations"}),
        elsewhere(tmp_path / "new") as office,
    ):
        for variable in ("SECRET_KEY", "GASWORKS_ENCRYPTION_KEYS"):
            with monkeypatch.context() as patched:
                patched.setenv(variable, "new")
                refuses(office, "restore", path, saying=f"{variable} in the environment differs")
        office.run("restore", path)

        assert (str(settings.SECRET_KEY), decrypt(secret)) == ("signing", "123456789")
        with connection.cursor() as cursor:
            assert cursor.execute("SELECT later FROM portal_access").fetchall() == [(7,)]
        carries_on(office)


def test_a_bad_file_is_refused_and_leaves_nothing_behind(source, tmp_path, monkeypatch):
    source.run("backup", path := tmp_path / "backup.zip")
    content = path.read_bytes()
    with ZipFile(path) as archive:
        manifest = json.loads(archive.read("manifest.json"))
    bad_files = [
        ("No such file", tmp_path / "missing.zip"),
        ("not a Gasworks backup", source.file("")),
        ("not a Gasworks backup", source.file("account,name\n" * 20)),
        *(("damaged", source.file(content[:end])) for end in (60, len(content) // 2, -1)),
        ("damaged", source.file(content[:10] + b"?" + content[11:])),
        ("damaged", forged(path, checksums={"home/secret-key": "0"})),
        ("damaged", forged(path, tables=None)),
        ("newer Gasworks", forged(path, format=2, tables=None)),
        ("newer Gasworks", forged(path, version="99.0")),
        ("lacks the migration billing.9999", forged(path, migrations=[["billing", "9999"]])),
        ("disagree about", forged(path, tables={})),
        ("should have 4 rows", forged(path, {"tables/tariffs_utility.tsv": b""})),
        *(
            ("unsafe path", forged(path, {name: b"x"}))
            for name in ("home/uploads/../../x", "../x", f"{tmp_path}/x", "home/gasworks.sqlite3")
        ),
    ]
    assert manifest["tables"]["tariffs_utility"]["rows"] == 4
    with elsewhere(new := tmp_path / "new") as office:
        for saying, bad in bad_files:
            refuses(office, "restore", bad, saying=saying)
        (new / "secret-key").write_text("made by init")
        monkeypatch.setattr(operations, "_initialize", run_out_of_space)
        refuses(office, "restore", forged(path, {"home/uploads/a/b": b"x"}), saying="No space")

        assert connection.introspection.table_names() == []
        assert {each.name for each in new.iterdir()} - {"gasworks.sqlite3"} == {"secret-key"}
        assert (new / "secret-key").read_text() == "made by init"
        assert not (tmp_path / "x").exists()
        connection.cursor().execute("CREATE TABLE recipes (name text)")
        refuses(office, "restore", path, saying="a table named recipes")


def run_out_of_space(*_):
    raise OSError(28, "No space left on device")


def test_a_backup_that_fails_spoils_no_other_file(source, tmp_path, monkeypatch):
    (folder := tmp_path / "backups").mkdir()
    source.run("backup", path := folder / "backup.zip")
    content = path.read_bytes()

    refuses(source, "backup", source.file("precious"), saying="will not be replaced")
    refuses(source, "backup", folder, saying="will not be replaced")
    refuses(source, "backup", folder / "no" / "backup.zip", saying="no folder")
    refuses(source, "backup", settings.MEDIA_ROOT / "backup.zip", saying="cannot be kept there")
    monkeypatch.setattr(home, "save_files", run_out_of_space)
    refuses(source, "backup", path, saying="No space")

    assert [each.read_bytes() for each in folder.iterdir()] == [content]


@pytest.mark.postgres
def test_an_installation_moves_to_postgresql_and_restores_back_onto_sqlite(
    django_db_setup, django_db_blocker, tmp_path, monkeypatch
):
    old, path = tmp_path / "old", tmp_path / "backup.zip"
    with django_db_blocker.unblock(), empty_postgres() as url, elsewhere(old, "sqlite") as office:
        office.run("init")
        fill(office)
        for bad in ("gasworks.sqlite3", "postgresql://", "postgresql://127.0.0.1:x/name"):
            refuses(office, "move_to_postgres", bad, saying="Give the database as")
        User.objects.update(last_name="x" * 150 + " ", email="a\0b")
        refuses(office, "move_to_postgres", url, saying="1: last_name has 151.*\n.*email.*NUL")
        User.objects.update(last_name="é" * 150, email="")

        def write_meanwhile(*_, **__):
            with closing(sqlite3.connect(old / "gasworks.sqlite3")) as other, other:
                other.execute("UPDATE auth_user SET is_staff = 1")
            connection.cursor().execute("CREATE TABLE half_done (id integer)")

        with monkeypatch.context() as patched:
            patched.setattr(operations, "restore", write_meanwhile)
            refuses(office, "move_to_postgres", url, saying="changed during the move")
        before, content = everything(), (old / "gasworks.sqlite3").read_bytes()

        assert ": ok" in office.run("move_to_postgres", url)

        assert (old / "gasworks.sqlite3").read_bytes() == content
        refuses(office, "move_to_postgres", url, saying="in use")
        with using_database(environ.Env.db_url_config(url)):
            assert everything() == before
            assert Change.objects.latest("pk").action == "Restore a backup"
            office.run("backup", path)
            carries_on(office)
        with elsewhere(tmp_path / "new", "sqlite") as returned:
            returned.run("restore", path)
            assert everything() == before
            carries_on(returned)


def test_cells_are_spelt_as_postgresql_copies_them():
    fields = [models.BinaryField(), models.TimeField(), models.TextField(), models.TextField()]
    row = (b"\0\xff", str(time(7, 30, 0, 500_000)), "a\0\tb", None)
    line = b"\\\\x00ff\t07:30:00.500000\ta\\000\\tb\t\\N\n"

    assert cells.to_lines(fields, [row]) == line
    assert cells.to_rows(fields, [line.replace(b".500000", b".5")]) == [row]


def test_a_nul_in_json_is_told_from_text_that_only_spells_one():
    fields = [Account._meta.get_field(name) for name in ("id", "loaded_as")]
    lines = [cells.to_lines(fields, [(n, json.dumps(t))]) for n, t in enumerate(["\\u0000", "\0"])]

    assert list(cells.misfits(fields, lines)) == [
        "accounts_account 1: loaded_as holds a NUL character."
    ]
