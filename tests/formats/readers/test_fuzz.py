"""Files of every format, mangled at random. Each is read, or refused with an `InputError`."""

import json
import random
import re
import warnings

import pytest
from support import EXAMPLES
from support.formats import DOMAINS, EXCHANGE, read, written

import pepperdb
from pepperdb.chemistry.structure import Alphabet
from pepperdb.errors import InputError
from pepperdb.formats.readers.named_reactions import read_named_reactions
from pepperdb.formats.readers.source import InputText

ROUNDS = 750
STRANDS = "strand top = m u\nstrand base = u* m* t*\n"
SAMPLES = {
    "kernels": (EXAMPLES / "catalyst.pil").read_text(),
    "strands": DOMAINS + STRANDS + "complex G :\ntop base\n((+)).\nstructure T = top : .. @i 1 nM",
    "equal": DOMAINS
    + "sequence x = ACG\nlength y = 3\nlength z = 0\nsup-sequence w = x z y\nequal w t*\n"
    + "A = w( u z + )",
    "constraints": "sequence a = NNNNAN : 6\nlength b = 4\nlength z = 0\nstrand s = a z b\n"
    "structure [1nt] P = s + b : (((..))).(+.)..\nstructure [1nt] Q = b + b : .((.+)..)\n",
    "seesaw": "(* on *) ON = 0.9; c = 1*^-7\n{INPUT(x) = w[1,2], seesawAND[2,5,{1,3},{6}],\n"
    "reporter[6,5], conc[th[w[2,5],5], (1 + ON/2)^2 c]}",
    "dsd": """directive parameters [k = 0.3, {a=b}; n, (0, 1), 2, log]
directive event G(1, (a, b)) 2 @ 5
directive plot <_ t^>;
  sum([x]{a>)
directive units {concentration=uM} // a unit
dom t = {seq=CTGA; colour="red"} new 3 @ k, 1
def X = (a, b*)  def N = -(1 - 2 ** n) % 2 / k
def G(M, (p, q)) = new i ( M * <p}[t^ i]<q>:{3}[i']::[p]{q> | constant 2 of {t^(0.1)*}:[q] )
( N G(2, X) | G(1, X) = {value=2; time=1} | <t^ 3> @ 4 | 0 * [x] )""",
}
PIECES = [
    *"()[]{}<>+*^=:;@#|,-./%!' \n0\"\0é²",
    *("(*", "*)", "//", "->", "::", "**", "1e999", "null", "t", "m*", "c", "..", "((", "))"),
    *("strand ", "equal ", "def ", "new ", "directive ", "constant ", "length "),
]


def mangled(text, rng):
    """Edit a few words or signs, which keeps many texts close to valid ones."""
    words = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(words) + 1)
        new = rng.choice([[], [rng.choice(PIECES)], rng.choices(words or [""], k=2)])
        words[at : at + rng.choice([0, 1, 1, 2, 5, 10**6 * (rng.random() < 0.1)])] = new
    return "".join(words)


def is_read(text, **options):
    with warnings.catch_warnings(action="ignore"):
        try:
            system = read(text, model=pepperdb.Model(), **options)
        except InputError as error:
            message = str(error)
        else:
            alphabet = Alphabet(system.lengths())
            assert system.species
            assert all(domain.length > 0 for domain in system.domains)
            assert all(alphabet.canonical(each.kernel) == each.kernel for each in system.species)
            return True
    assert message.startswith(("in.pil", "in.fasta")), text
    return False


@pytest.fixture(scope="module")
def samples():
    with pepperdb.Library() as library:
        project = library.enumerate(text=EXCHANGE + "F = m u @c 0 M")
        export = written(project, condensed=True, detailed=True)
        return SAMPLES | {"export": export, "json": written(project, "json")}


@pytest.mark.parametrize("name", [*SAMPLES, "export", "json"])
def test_a_mangled_design(samples, name):
    rng = random.Random(name)
    assert is_read(samples[name])
    rounds = ROUNDS if name == "dsd" else ROUNDS // 5
    assert {is_read(mangled(samples[name], rng)) for _ in range(rounds)} == {True, False}


def test_mangled_sequences():
    rng = random.Random(0)
    fasta = ">t toehold\nCTGATC\n>top*\nAAAAACCCCC\nGGGGGTTTTTNNNNN\n"
    texts = (InputText("in.fasta", mangled(fasta, rng)) for _ in range(ROUNDS // 5))
    assert {is_read(EXCHANGE + STRANDS, sequences=text) for text in texts} == {True, False}


def test_mangled_named_reactions(samples):
    rng, outcomes = random.Random(0), set()
    for _ in range(ROUNDS // 5):
        source = InputText("in.pil", mangled(samples["export"], rng))
        with warnings.catch_warnings(action="ignore"):
            try:
                outcomes.add(bool(read_named_reactions(source).reactions))
            except InputError:
                outcomes.add(False)
    assert outcomes == {True, False}


def test_json_with_wrong_values(samples):
    rng, outcomes = random.Random(0), set()
    keys = [
        "domains",
        "strands",
        "initial_complexes",
        "named_complexes",
        "given_reactions",
        "model",
    ]
    for _ in range(ROUNDS // 3):
        document = json.loads(samples["json"])
        document["given_reactions"] = [{"reactants": ["F"], "products": ["F"], "rate": 1}]
        parent, key = document, rng.choice(keys)
        while isinstance(parent[key], list | dict) and parent[key] and rng.random() < 0.8:
            parent = parent[key]
            key = rng.choice(list(parent if type(parent) is dict else range(len(parent))))
        parent[key] = rng.choice([None, True, -1, 0, 2.5, 10**400, "", "a b", [], {}, [0]])
        outcomes.add(is_read(json.dumps(document)))
    assert outcomes == {True, False}
