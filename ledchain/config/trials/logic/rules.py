"""Warnings about rules that can never fire, or can never stop firing."""

import ast
from collections.abc import Mapping
from typing import NamedTuple

from ledchain.config.schema import RuleTable
from ledchain.config.source.report import Report
from ledchain.config.trials.logic.terms import parse_condition
from ledchain.config.trials.logic.triggers import TriggerCheck, is_momentary
from ledchain.core.logic.spec import LogicSpec, RuleSpec
from ledchain.core.util.errors import InvalidValue, KeyPath
from ledchain.core.variables.expressions.compiler import Declared
from ledchain.core.variables.spec import VariableSpec


class ParsedRule(NamedTuple):
    """A sound rule, as it was written and as it was compiled."""

    keys: RuleTable
    spec: RuleSpec


def check_rules(
    rules: Mapping[KeyPath, ParsedRule], declared: Declared, logic: LogicSpec, report: Report
) -> None:
    triggers = TriggerCheck(declared, report)
    moved_by_rules = {name for rule in rules.values() for name in rule.spec.assignments}
    for name, value in logic.formulas:
        if not moved_by_rules.isdisjoint(value.names):
            moved_by_rules.add(name)
    standing = [where for where, (_, spec) in rules.items() if not (spec.trigger or spec.every)]
    last_word = {name: where for where in standing for name in rules[where].spec.assignments}
    for where, (keys, spec) in rules.items():
        can_fire = triggers.run(keys.trigger, keys.when, where)
        if can_fire and keys.every and keys.trigger and is_momentary(keys.trigger):
            report.warn(
                (*where, "every"),
                "changed() is true only for an instant, so this never repeats. Remove every, or "
                "give the rule a trigger that stays true",
            )
        if not can_fire or not moved_by_rules.isdisjoint(spec.when.names):
            continue
        for name, given in keys.set.items():
            variable = declared[name]
            if last_word.get(name) == where and variable and _always_moves(name, variable, given):
                report.warn((*where, "set", name), _restless_message(name, variable))


def _always_moves(name: str, variable: VariableSpec, given: object) -> bool:
    """Whether a rule's value differs from its variable's, whatever that is."""
    if variable.type is str or not (isinstance(given, str) and "{" in given):
        return False
    try:
        node = parse_condition(given)
    except InvalidValue:  # several fields, or one with a format
        return False
    match node:
        case ast.UnaryOp(op=ast.Not(), operand=ast.Name(id=operand)):
            return operand == name
        case ast.BinOp(op=ast.Mod(), right=ast.Constant(value=int() as modulus)) if modulus:
            return variable.type is int and _step(name, node.left) % modulus != 0
    return variable.type is not bool and _step(name, node) != 0


def _step(name: str, node: ast.expr) -> float:
    """The size of the fixed step that an expression adds to a variable or takes from it, or 0."""
    match node:
        case ast.BinOp(
            ast.Name(id=of), ast.Add() | ast.Sub(), ast.Constant(int(step) | float(step))
        ):
            return step if of == name else 0
        case ast.BinOp(ast.Constant(int(step) | float(step)), ast.Add(), ast.Name(id=of)):
            return step if of == name else 0
    return 0


def _restless_message(name: str, variable: VariableSpec) -> str:
    outcome = "it never settles"
    if variable.range:
        outcome += f", unless {name} leaves its range and is unknown"
    return (
        f"with no trigger, this rule changes {name} again and again within one event, so "
        f"{outcome}. To act once, write trigger in place of when. To repeat, add every = 1"
    )
