"""`check` catches each kind of damage that it claims to."""

import shutil
from pathlib import Path

import pytest
from support import EXAMPLES
from support.keeping import build, sql
from support.workloads import cascade, switches

TRANSIENT = "(SELECT min(complex_id) FROM fate)"
UNDECIDED = "(SELECT complex_id FROM fate GROUP BY 1 HAVING count(*) = 2 ORDER BY 1)"
SHARED_SET = "(SELECT id FROM scc WHERE resting AND members = 4)"

DAMAGE = {
    "reaction_by_product1 is missing": ["DROP INDEX reaction_by_product1"],
    "missing from index": [
        "PRAGMA writable_schema = ON",
        "UPDATE sqlite_master SET sql = replace(sql, '(product1)', '(reactant1)')"
        " WHERE name = 'reaction_by_product1'",
    ],
    "reaction.rate holds a value of the wrong type": [
        "UPDATE reaction SET rate = 'x' WHERE id = 1"
    ],
    "fate.resting_sets holds a value": [
        "UPDATE fate SET resting_sets = CAST(resting_sets AS BLOB)"
    ],
    "complex.hash holds a value": ["UPDATE complex SET hash = hex(hash) WHERE id = 2"],
    "scc.members holds a value": ["UPDATE scc SET members = 1.5"],
    "refers to a missing complex": [f"DELETE FROM complex WHERE id = {TRANSIENT}"],
    "has a missing product": ["UPDATE reaction SET further_products = '[99999]' WHERE id = 1"],
    "refers to a missing resting set": [
        f"UPDATE fate SET resting_sets = '[99999,' || substr(resting_sets, 2)"
        f" WHERE complex_id = {TRANSIENT}"
    ],
    "model 1 does not match its hash": ["UPDATE model SET options = replace(options, '8', '7')"],
    "complex 2 does not match its hash": ["UPDATE complex SET lengths = '1' WHERE id = 2"],
    "hashes: resting set": [f"UPDATE resting_set SET hash = x'00' WHERE id = {SHARED_SET}"],
    "in an SCC that is missing": ["DELETE FROM scc WHERE NOT resting"],
    "wrong number of members": ["UPDATE scc SET members = members + 1"],
    "wrongly classified": ["UPDATE scc SET resting = 1"],
    "do not add up to 1": [f"UPDATE expansion SET share = 0.3 WHERE scc_id = {SHARED_SET}"],
    "are not stationary": [
        f"UPDATE expansion SET share = iif(complex_id = scc_id, 0.7, 0.1)"
        f" WHERE scc_id = {SHARED_SET}"
    ],
    "the fates of complex": [f"DELETE FROM fate WHERE complex_id = {TRANSIENT}"],
    "not a strongly connected component": [
        """UPDATE reaction SET fast = 0 WHERE reactant2 IS NULL AND reactant1 IN
           (SELECT id FROM scc WHERE resting AND members > 1)"""
    ],
    "wrong counts": ["UPDATE project SET complexes = complexes + 1"],
    "unknown state": ["UPDATE project SET state = 'done'"],
    "has work left": ["UPDATE project SET watermark = 0"],
    "finished, but has work": [f"INSERT INTO meeting VALUES (1, {SHARED_SET}, {SHARED_SET}, 1, 0)"],
    "has a meeting of": [f"INSERT INTO meeting VALUES (1, {TRANSIENT}, {SHARED_SET}, 0, 1)"],
    "has no log": ["DELETE FROM run"],
    "but not all its complexes": [
        f"DELETE FROM project_complex WHERE complex_id = {TRANSIENT}",
        "UPDATE project SET complexes = complexes - 1",
    ],
    "lacks the fast reaction": [
        "DELETE FROM project_reaction"
        " WHERE reaction_id = (SELECT min(id) FROM reaction WHERE fast)",
        "UPDATE project SET reactions = reactions - 1",
    ],
    "without products": ["DELETE FROM condensed_product WHERE number = 0"],
    "disagree on the length of t": ["UPDATE domain SET length = 7 WHERE name = 't'"],
    "are not the model's": ["UPDATE reaction SET rate = rate * 1.000001 WHERE type = 'bind21'"],
    "do not follow from its reactions": [
        f"UPDATE fate SET probability = 0.5 WHERE complex_id IN {UNDECIDED}"
    ],
    "is not the sum of its parts": ["UPDATE condensed_reaction SET rate = rate * 1.000001"],
}


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return build(tmp_path_factory.mktemp("check") / "sound.db", p=cascade(3) + switches(2))


@pytest.mark.parametrize("fault", DAMAGE)
def test_damage_is_found_and_named(run, sound, fault):
    sql(shutil.copy(sound, "pepper.db"), *DAMAGE[fault])
    before = Path("pepper.db").read_bytes()
    result = run("check")
    assert (result.exit_code, fault in result.stdout) == (1, True), result.stdout
    assert Path("pepper.db").read_bytes() == before


def test_a_torn_page_is_found(run, sound):
    [(page,)] = sql(sound, "SELECT rootpage FROM sqlite_master WHERE name = 'reaction'")
    [(size,)] = sql(sound, "PRAGMA page_size")
    with open(shutil.copy(sound, "pepper.db"), "r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    result = run("check")
    assert (result.exit_code, result.stdout.split(":")[0]) == (1, "integrity")


@pytest.mark.parametrize("flags", ["", "--model badelt2020 --k-fast 10 --k-slow 0.01"])
def test_a_sound_library_passes(run, flags):
    run("enumerate", *sorted(EXAMPLES.glob("*.pil")), "--max-complex-size", 4, *flags.split())
    result = run("check", "--sample", 0)
    assert (result.exit_code, result.stdout) == (0, "pepper.db: ok\n")
