from collections import defaultdict

from grammars.registry import all_fields, all_rules, declared_fields, fields_behind
from grammars.vocabulary import Rule


def test_declarations_that_share_a_name_agree():
    shapes = defaultdict(set)
    for info in declared_fields():
        shapes[info.name].add(("number" if info.kind == "integer" else info.kind, info.repeated))
    assert {name: shape for name, shape in shapes.items() if len(shape) > 1} == {}


def test_no_two_rules_share_an_id():
    from grammars.registry import _declarations

    assert [rule.id for rule in _declarations() if isinstance(rule, Rule) and rule != all_rules()[rule.id]] == []


def test_the_contract_s_fields_are_there():
    contract = "frame time source proto src dst casualty category command lat lon name integrity status findings"
    assert {*contract.split(), "dsc.symbols", "dsc.expansion", "ais.type", "dsc.nature", "vts.draught"} <= set(
        all_fields()
    )
    assert {"src", "dst", "casualty"} <= set(fields_behind("mmsi"))
