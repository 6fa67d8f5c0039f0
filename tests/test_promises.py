"""What each release stored still opens, and what it offered is still there."""

import json
import re
import tomllib
import zipfile
import zlib

import pytest

from inspect_svc.features.records.new_records import difference_on_recheck, record_roll
from inspect_svc.ledger.kinds import kind_named
from inspect_svc.version import VERSION
from instruments import read_part
from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, simulate
from tests.releasing import RELEASES
from tests.support.crawling import crawl
from tests.support.plant import PASSWORD
from tests.support.rolls import part_data
from tests.support.surface import surface
from tolerances import Record
from tolerances.part import parse_part
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.packing import TraceData

each_release = pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda path: path.name)


def holds(new, old):
    """Everything in `old` is in `new`, which may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def each_choice(lines):
    """A route that takes any of several words may come to take more."""
    found = set()
    for line in lines:
        choice = re.search(r"<any\((.*?)\)", line)
        found |= {line.replace(choice[1], word) for word in choice[1].split(", ")} if choice else {line}
    return found


def test_this_version_has_left_its_files():
    assert (RELEASES / VERSION).is_dir()


@pytest.mark.slow
@each_release
def test_nothing_public_is_gone_and_nothing_more_is_required(release, site):
    promised, now = set((release / "surface.txt").read_text("utf-8").splitlines()), surface(site.app)
    required = {line for line in promised | now if line.startswith("requires ")}
    assert each_choice(promised - required) - each_choice(now) == set()
    assert {line for line in required - promised if line.split()[1] in promised} == set()


@pytest.mark.slow
@each_release
def test_a_data_folder_opens_whole_and_goes_on(release, new_site, gearqc, tmp_path):
    with zipfile.ZipFile(release / "backup.zip") as backup:
        backup.extractall(tmp_path / "data")  # a backup is the folder's own files
    site, contents = new_site(), json.loads((release / "contents.json").read_text())
    with site.service.store.read() as view:
        for kind, count in contents["entries"].items():
            found = view.every(kind_named(kind).model)
            assert sum(entry.why != "an upgrade" for entry in found) == count
            for entry in found:
                assert holds(entry.doc.model_dump(mode="json"), json.loads(zlib.decompress(entry.body)))
    listed = site.with_token(contents["token"]).get("/api/v1/inspections?limit=500").json["items"]
    assert len(listed) == contents["entries"]["inspection"]
    admin = site.signed_in("admin", PASSWORD)
    assert [url for url, reply in crawl(admin) if reply.status_code >= 500] == []
    assert site.post(admin, "/suppliers/new", "/suppliers/new", name="Another").status_code == 303
    assert gearqc("verify", "--data", tmp_path / "data").exit_code == 0


@each_release
def test_a_backup_restores(release, gearqc, tmp_path, database):
    restored = gearqc(
        "restore", release / "backup.zip", "--data", tmp_path / "new", env={"GEARQC_DATABASE_URL": database}
    )
    assert restored.exit_code == 0, restored.output


@each_release
def test_an_audit_pack_verifies(release, gearqc):
    result = gearqc("verify", release / "pack.zip", "--key", release / "public-key.pem")
    assert result.exit_code == 0, result.output


@each_release
def test_a_part_file_opens_whole(release):
    part = read_part(release / "part.toml")
    assert holds(part.model_dump(mode="json"), tomllib.loads((release / "part.toml").read_text("utf-8")))
    limit = part.select().limits.testing_radius
    assert (limit.min / 25.4, limit.max / 25.4) == pytest.approx((1.2418, 1.2475))


def test_a_pass_that_would_now_need_the_operators_word_stands_in_a_pack_but_not_from_a_floor_pc():
    with zipfile.ZipFile(RELEASES / "1.1.0/pack.zip") as pack:
        lines = [json.loads(line) for line in pack.read("records.jsonl").splitlines()]
    rolls = [
        (Record.model_validate_json(line["body"]), TraceData.model_validate(line["readings"]).trace())
        for line in lines
        if line["readings"]
    ]
    assert not any(difference_on_recheck(*roll) for roll in rolls)

    # A gear that is its own mirror image, as 1.1.0 would have recorded it if it had passed it unaided.
    trace = simulate(MoldedGear(32, pitch_scatter=0), Handling(wander=0.3, regrips=2, seed=3, turns=1.4))
    vouched = record_roll(parse_part(part_data()), trace, Conditions(one_way=True))
    unaided = vouched.evaluation.model_copy(update={"coverage": "trace"})
    record = vouched.model_copy(
        update={"software": "1.1.0", "conditions": Conditions(), "evaluation": unaided}
    )
    assert (record.verdict, difference_on_recheck(record, trace)) == ("pass", None)
    assert "no_angle" in difference_on_recheck(record, trace, is_new=True)
