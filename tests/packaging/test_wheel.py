import re
import subprocess
import tomllib
from importlib.metadata import distributions

import pytest

from tests.installation import PROJECT

_NOT_SHIPPED = {"benchmarks", "tests"}


def test_the_wheel_holds_every_file_of_the_product_and_no_other(wheel):
    if not (PROJECT / ".git").exists():
        pytest.skip("needs a git clone")
    packages = {path.parent.name for path in PROJECT.glob("*/__init__.py")} - _NOT_SHIPPED
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output([*listing, "templates", *packages], cwd=PROJECT, text=True)
    expected = {re.sub("^templates/", "gasworks/templates/", name) for name in names.splitlines()}

    held = {str(file) for file in installed(wheel).files if ".dist-info/" not in str(file)}

    assert held == expected
    assert {"tariffs/books/ohio-gas.toml", "gasworks/templates/billing/bill.typ"} <= held


def test_the_wheel_names_its_command_and_its_licence(wheel):
    package = installed(wheel)

    assert package.entry_points["gasworks"].value == "gasworks.cli:main"
    assert package.metadata["License-Expression"] == "MIT"


def test_every_dependency_has_a_pin():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    needed = {re.match(r"[\w-]+", each)[0] for each in project["dependencies"]}

    assert needed <= set(re.findall(r"^(.+?)==", (PROJECT / "requirements.txt").read_text(), re.M))


def installed(folder):
    [package] = distributions(path=[str(folder)])
    return package
