import json
import pickle
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from strategies import small_targets

import patchscape as ps

TEXT = '{"nbRows": 9, "nbCols": 8, "classes": [{"name": "forêt, ] // x", "NP": [2, 3]}]}'
TARGETS = ps.Targets((9, 8), [ps.ClassTargets("forêt, ] // x", NP=(2, 3))])


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16")),
        TEXT.replace("3]}]", "3,],}, /* end */\r\n],// more\r\n").encode(),
        TEXT.replace("nbRows", "NBROWS").replace("9", '"9"').replace("8", "[8e0]").encode(),
    ],
)
def test_json_as_people_save_it_gives_the_same_targets(tmp_path, content):
    (tmp_path / "t.json").write_bytes(content)
    assert ps.read_targets(tmp_path / "t.json") == TARGETS


def test_windows_1252_is_read_with_a_warning_since_it_is_a_guess(tmp_path):
    (tmp_path / "t.json").write_text(TEXT, "cp1252")
    with pytest.warns(ps.PatchscapeWarning, match="read as Windows-1252"):
        assert ps.read_targets(tmp_path / "t.json") == TARGETS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (TEXT[:-1], "not valid JSON.* line 1"),
        ("[" * 99, "nested more than 32"),
        ("[1]", "must be an object"),
        (TEXT.replace("NP", "PLNAD"), "PLNAD: did you mean PLAND"),
        (TEXT.replace("2, 3", "3, 2"), r"reversed. Write \[2, 3\]"),
        (TEXT.replace("2, 3", "NaN, 2"), "finite"),
        (TEXT.replace('"NP"', '"NP": 5, "NP"'), "NP is given twice"),
        (TEXT.replace('"NP": [', '"AREA": [1, '), "looks like a structure"),
        (TEXT.replace('"nbRows": 9', '"nbRows": 9e9'), "the limit is"),
        (TEXT.replace('"nbRows": 9', '"maskRasterPath": "x.tif", "nbRows": 9'), "no such file"),
        (TEXT.replace('"nbRows": 9, "nbCols": 8', '"maskRasterPath": "ftp://[::1]/"'), "local"),
    ],
)  # fmt: skip
def test_a_faulty_file_is_named_with_the_cause(tmp_path, text, message):
    (tmp_path / "t.json").write_text(text, "utf-8")
    with pytest.raises(ps.InputError, match=f"t.json: .*{message}"):
        ps.read_targets(tmp_path / "t.json")


def test_one_kind_of_file_given_for_another_says_so(tmp_path):
    landscape, path = ps.generate(TARGETS, rng=1), tmp_path / "a.json"
    for value, read, message in [
        (landscape.structure, ps.read_targets, "a structure, not targets"),
        (landscape.recipe, ps.read_targets, "a recipe, not targets"),
        (TARGETS, ps.read_structure, "targets, not a structure"),
        (TARGETS, ps.read_recipe, "not a recipe"),
    ]:
        value.save(path)
        with pytest.raises(ps.InputError, match=message):
            read(path)


@given(small_targets())
def test_targets_and_structures_survive_json_and_pickle(targets):
    values = [targets]
    with suppress(ps.InfeasibleError):
        values.append(ps.solve(targets, rng=1))
    for value in values:
        text = json.dumps(value.to_dict(), allow_nan=False)
        assert type(value).from_dict(json.loads(text)) == value == pickle.loads(pickle.dumps(value))


def test_a_mask_is_found_beside_its_file_after_both_have_moved(tmp_path):
    (tmp_path / "é a").mkdir()
    ps.generate(ps.Targets(classes=TARGETS.classes, mask=np.tri(9)), rng=1).save(
        tmp_path / "é a/m.tif"
    )
    for written, path in (("é a\\m.tif", "t.json"), ("C:\\gone\\m.tif", "é a/t.json")):
        data = {"maskRasterPath": written, "classes": [{"name": "a"}]}
        (tmp_path / path).write_text(json.dumps(data))
    assert ps.read_targets(tmp_path / "t.json").cells == 45
    with pytest.warns(ps.PatchscapeWarning, match="does not exist, so"):
        assert ps.read_targets(tmp_path / "é a/t.json").cells == 45
