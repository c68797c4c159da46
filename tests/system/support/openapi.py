"""Holds each answer that a test gets against schema/openapi.yaml."""

import functools
import re

import jsonschema
import yaml

from . import ROOT

DOCUMENT = yaml.load((ROOT / "schema" / "openapi.yaml").read_text(), yaml.CSafeLoader)


def expanded(node):
    """Without references, and closed: a member that is not described fails the test."""
    if isinstance(node, list):
        return [expanded(item) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        return expanded(functools.reduce(dict.__getitem__, node["$ref"].split("/")[1:], DOCUMENT))
    closed = {"additionalProperties": False} if "properties" in node else {}
    return {**closed, **{key: expanded(value) for key, value in node.items()}}


PATHS = expanded(DOCUMENT["paths"])
PROBLEM = expanded(DOCUMENT["components"]["responses"]["Problem"])


def check(method, target, answer):
    path, responses = target.partition("?")[0], {}
    if path == "/" or path.startswith("/console") or method == "HEAD":
        return
    for template, operations in PATHS.items():
        if re.fullmatch(re.sub(r"{\w+}", "[^/]+", template), path):
            responses = operations.get(method.lower(), {}).get("responses", responses)
    response = responses.get(str(answer.status), PROBLEM)
    assert answer.media_type in response["content"], (method, target, answer.status)
    schema = response["content"][answer.media_type].get("schema")
    if schema is not None:
        for error in jsonschema.Draft202012Validator(schema).iter_errors(answer.json):
            raise AssertionError(f"schema/openapi.yaml, {path}, {error.json_path}: {error.message}")
