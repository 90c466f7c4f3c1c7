"""Reading .flame files, and writing a flame's transforms in a recipe."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest
from pydantic import ValidationError

from plotkit.errors import InputError
from plotkit.formats.flame.model import (
    IDENTITY,
    Camera,
    Flame,
    Transform,
    read_transform_keys,
    write_transform_keys,
)
from plotkit.formats.flame.reader import read_flame, split_reference
from plotkit.formats.flame.tags import MAX_BYTES, MAX_FLAME_CHARACTERS, MAX_FLAMES
from plotkit.recipe.schema.description import describe_section
from plotkit.recipe.schema.flame import FlameTransform
from plotkit.recipe.schema.section import convert_first_error, tidy_section

XFORM = '<xform weight="1" linear="1" coefs="0.5 0 0 0.5 0 0"/>'
HALF = Transform((0.5, 0, 0, 0.5, 0, 0), {"linear": 1})

FLAM3 = """<pick version="FLAM3-LNX-3.1.1">
<flame name="Zoë" time="0" size="800 600" center="0.5 -1" scale="100" zoom="1" rotate="30">
   <symmetry kind="-3"/>
   <xform weight="0.25" color="0.3 0" color_speed="0.2" animate="1" julian="0.5" swirl="0"
      julian_power="5" pdj_a="1" coefs="1 2 3 4 5 6" post="0 1 1 0 0 1e-3" opacity="0.5"/>
   <finalxform color="1" symmetry="1" spherical="1" coefs="1 0 0 1 0 0"/>
   <color index="0" rgb="1 2 3"/>
   <edit action="clone"><edit filename="a.flame"/></edit>
</flame>
</pick>
"""
FLAM3_READ = Flame(
    (
        Transform(
            (1, 2, 3, 4, 5, 6),
            {"julian": 0.5},
            {"julian_power": 5},
            weight=0.25,
            color=0.3,
            color_speed=0.2,
            opacity=0.5,
            post=(0, 1, 1, 0, 0, 0.001),
        ),
    ),
    Transform(IDENTITY, {"spherical": 1}, color=1, color_speed=0),
    -3,
    Camera((0.5, -1), 4, 3, 30),
)


def flame(body=XFORM, head=""):
    return f"<flame {head}>\n{body}\n</flame>\n"


def xform(attributes):
    return flame(XFORM.replace("/>", f" {attributes}/>"))


def read(text, name=None, approximate=False):
    return read_flame(text.encode(), "a.flame", name, approximate)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_flam3_file_in_any_encoding(encoding):
    content = FLAM3.replace("\n", "\r\n").encode(encoding)
    assert read_flame(content, "a.flame", "zoë") == (FLAM3_READ, [])


def test_a_declared_encoding_spells_the_names():
    text = '<?xml version="1.0" encoding="Shift_JIS"?>' + flame(head='name="炎"')
    assert read_flame(text.encode("shift_jis"), "a.flame", "炎") == (Flame((HALF,)), [])


def test_an_apophysis_file():
    text = """<Flames name="Mine & yours">
    <flame name="R&D <2>" version="Apophysis 7x" size="100 100" scale="25" angle="1.5707963268"
        cam_pitch="0" cam_zpos="1" plugins="" new_linear="1" >
      <xform weight="0,5" color="0" symmetry="0.5" linear3D="0.75" linear="0.25" flatten="1"
        zcone="2" crop="0" crop_left="1" var_color="1" name="stem" coefs="1 0 0 1 0 0" />
      <xform weight="1" color="0" linear="1" coefs="0.5 0 0 0.5 0 0" plotmode="off" chaos="0 1 " />
      <finalxform enabled="0" color="0" crop="1" coefs="1 0 0 1 0 0" />
      <palette count="256" format="RGB">00FF00</palette>
    </flame></Flames>"""
    found, warnings = read(text, "R&D <2>")
    first = Transform(IDENTITY, {"linear": 1}, weight=0.5, color_speed=0.25)
    assert found.transforms == (first, replace(HALF, opacity=0, chaos=(0, 1)))
    assert found.camera.rotation == pytest.approx(-90)
    assert (found.final, warnings) == (None, [])


def test_a_jwildfire_file():
    text = """<jwf-flame size="400 200" scale="50.0" cam_zoom="2.0" post_symmetry_type="NONE"
        camZoomCurve_enabled="false" grad_edit_hue_curve_enabled="true">
      <layer visible="0"><xform weight="1" crackle="1"/></layer>
      <layer weight="1.0" visible="1">
        <xform weight="1.0" color_type="DIFFUSION" color="0.0" symmetry="0.0" material="1.0"
          material_speed="0.5" mod_gamma="0.3" mod_hue_speed="0.1" antialias_amount="0.75"
          linear3D="1.0" linear3D_fx_priority="0" linear3D_amountCurve_x0="1" wfield_type="NONE"
          wfield_noise_seed="1337" coefs="0.5 0.0 0.0 5.0E-1 0.0 0.0" chaos="1.0"/>
      </layer></jwf-flame>"""
    assert read(text) == (Flame((HALF,), camera=Camera((0, 0), 4, 2)), [])


@pytest.mark.parametrize(
    ("attribute", "variations"),
    [
        ('var1="3"', {"swirl": 1}),
        ('var1="67"', {"pre_blur": 1}),
        ('var1="98" Im_C="1"', {"mobius": 1}),
        ('var="0 0.25 0.75 0"', {"sinusoidal": 0.25, "spherical": 0.75}),
    ],
)
def test_numbered_variations(attribute, variations):
    found, _ = read(flame(f'<xform weight="1" {attribute}/>'))
    assert found.transforms[0].variations == variations


@pytest.mark.parametrize(
    ("attributes", "parameters"),
    [
        ('mobius="1" Re_A="2" Im_D="3"', {"mobius_re_a": 2, "mobius_im_d": 3}),
        ('Mobius="1" Mobius_Re_A="2" mobius_im_d="3"', {"mobius_re_a": 2, "mobius_im_d": 3}),
        ('oscilloscope="1" oscope_damping="2"', {"oscilloscope_damping": 2}),
        ('waves2="1" waves2_freqx="2" waves2_freqz="2" waves2_scalez="1"', {"waves2_freqx": 2}),
        ('log="1" log_base="10"', {"log_base": 10}),
        ('elliptic="1" elliptic_mode="1"', {"elliptic_mode": 1}),
        ('wedge="1" wedge_hole="2" wedge_sph_hole="3"', {"wedge_hole": 2}),
        ('pre_blur="1" pre_blur_fx_priority="-1"', {}),
        ('Re_A="1" oscope_frequency="3" mobius="0" mobius_radius="2"', {}),
    ],
)
def test_parameters_as_each_program_writes_them(attributes, parameters):
    found, warnings = read(xform(attributes))
    (transform,) = found.transforms
    assert (transform.parameters, warnings) == (parameters, [])
    assert read_transform_keys(spec(write_transform_keys(transform))) == transform


@pytest.mark.parametrize(
    ("attributes", "warns"),
    [
        ('spherical3D="1"', False),
        ('hemisphere="1" pre_gaussian_blur="1"', False),
        ('spherical3D="1" hemisphere="1"', True),
        ('spherical3D="1" zcone="1"', True),
        ('spherical3D="1" hemisphere="1" flatten="1"', False),
    ],
)
def test_depth_is_missed_only_where_it_would_show_from_above(attributes, warns):
    _, warnings = read(xform(attributes), approximate=True)
    assert ["depth" in warning for warning in warnings] == [True] * warns


def unknown_in(text):
    with pytest.raises(InputError) as refusal:
        read(text)
    return re.search(r"variations? (.*), which plotkit", str(refusal.value))[1].split(", ")


def test_a_refusal_names_every_unknown_variation_once():
    names = [f"plugin{number}" for number in range(12)]
    body = "".join(f'<xform weight="1" {name}="1" crop="1"/>' for name in names)
    found = unknown_in(flame(body + '<finalxform post_curl="1"/>'))
    assert sorted(found) == sorted([*names, "crop", "post_curl"])


def test_a_refusal_of_hundreds_counts_the_rest():
    many = " ".join(f'plugin{number}="1"' for number in range(250))
    assert unknown_in(xform(many))[-1] == "plugin99 and 150 more"


@pytest.mark.parametrize(
    ("version", "attributes", "names"),
    [
        ("", 'blur="1" blur_zoom="1" blur_zoom_x="1" pre_log="2"', ["blur_zoom", "pre_log"]),
        ("", 'log="0" log_db="1" log_db_base="2"', ["log_db"]),
        ("", 'crop="1" coefs="1 0 0 1 0 0" bwraps="1"', ["crop", "bwraps"]),
        ("", 'mobius="1" mobius_radius="2" mobius_width="1"', ["mobius (the strip)"]),
        ("Apophysis 7x", 'linearT="1" coefs="1 0 0 1 0 0" lT_powX="2"', ["lineart"]),
        ("JWildfire", 'waves4="0" waves4_wf="1" waves4_wf_fx_priority="0"', ["waves4_wf"]),
        ("JWildfire", 'julian="1" julian#1#="1" julian#1#_power="2"', ["julian#1#"]),
    ],
)
def test_variations_are_told_from_parameters(version, attributes, names):
    assert unknown_in(flame(f'<xform weight="1" {attributes}/>', f'version="{version}"')) == names


def test_chaos_weights_count_a_symmetry_where_it_stands():
    found, _ = read(flame('<symmetry kind="-1"/><xform weight="2" linear="1" chaos="1 0"/>'))
    assert [each.affine[0] for each in found.transforms] == [-1, 1]
    assert found.symmetry == 1


def test_a_solo_xform_hides_the_others():
    found, _ = read(flame(XFORM * 3, 'soloxform="1"'))
    assert [each.opacity for each in found.transforms] == [0, 1, 0]


PACK = (
    f"<!-- {flame()} -->"
    + flame(XFORM, 'name="one"')
    + flame(XFORM.replace("linear", "crop"), 'name="odd"')
    + '<flame name="cut short"><xform weight="1'
    + flame(XFORM * 2, 'name="1 &amp; 2"')
    + flame(XFORM * 3, 'name="2"')
)


@pytest.mark.parametrize(("name", "count"), [("ONE", 1), ("1 & 2", 2), ("4", 2), ("2", 3)])
def test_a_flame_is_chosen_by_name_or_number_whatever_ails_the_others(name, count):
    found, warnings = read(PACK, name)
    assert (len(found.transforms), warnings) == (count, [])


def test_the_first_of_several_comes_with_a_warning():
    found, (warning,) = read(PACK)
    assert found == Flame((HALF,))
    assert "holds 5 flames, and the first, 'one', is drawn" in warning


def test_the_advice_for_a_shared_name_gives_the_next_flame_of_that_name():
    _, (warning,) = read(PACK + flame(head='name="one"'), "one")
    assert warning.endswith("a.flame:6.")


def test_an_animated_flame_is_drawn_still():
    found, (warning,) = read(flame(head='camZoomCurve_enabled="true"'))
    assert found == Flame((HALF,))
    assert "stands still" in warning


def test_quotes_within_a_name_are_harmless():
    found, warnings = read(flame(head='name="The "best" one" size="4 3" scale="1"'))
    assert (found.camera, warnings) == (Camera((0, 0), 4, 3), [])


def test_a_flame_with_a_3d_camera_is_drawn_only_on_request(run):
    second = XFORM.replace("0.5 0 0 0.5 0 0", "0.5 0.3 -0.3 0.5 1 0")
    Path("a.flame").write_text(flame(XFORM + second, 'cam_pitch="0.5"'))
    command = ("chaos", "--flame", "a.flame", "-n", 50, "--no-shade", "-o", "a.svg")
    run(*command).refused("a.flame:1", "3D camera", "approximate")
    assert not Path("a.svg").exists()
    assert run(*command, "--approximate").code == 0
    assert run("render", "a.svg", "-o", "b.svg", "--dry-run").code == 0


@pytest.mark.parametrize(
    ("name", "message"),
    [("odd", "a.flame:7: .* variation crop,"), ("onne", "mean 'one'"), ("6", "1 to 5")],
)
def test_a_bad_choice_is_explained(name, message):
    with pytest.raises(InputError, match=message):
        read(PACK, name)


@pytest.mark.parametrize(
    ("text", "what"),
    [
        (flame(head='cam_pitch="0.5"'), "3D camera"),
        (flame(head='post_symmetry_type="POINT"'), "post-symmetry"),
        (flame(head='name="open size="4 3"'), "size, which a stray quote"),
        (flame(f"<layer>{XFORM}</layer>" * 2), "layers after the first"),
        (flame(XFORM + '<finalxform linear="1"/>' * 2), "final transforms after the first"),
        (flame(XFORM + '<symmetry kind="0"/>'), "random symmetry"),
        (xform('wfield_type="PERLIN_NOISE"'), "weighting fields"),
        (xform('linear_fx_priority="1"'), "priorities"),
        (xform('pre_blur="0" pre_blur_fx_priority="1"'), "priorities"),
        (xform('linear_twist="2"'), "parameter linear_twist"),
        (flame(XFORM.replace("coefs", 'linear_fx_priority="0" linear_z="2" coefs')), "linear_z"),
        (xform('zxCoefs="1 1 0 1 0 0"'), "3D affine maps"),
    ],
)
def test_what_cannot_be_drawn_is_refused_unless_an_approximation_is_asked_for(text, what):
    with pytest.raises(InputError, match=f"{what}.*`approximate: true`"):
        read(text)
    found, (warning,) = read(text, approximate=True)
    assert found.transforms == (HALF,)
    assert what in warning


REFUSALS = {
    "holds no <flame>": "",
    "is an SVG": "<svg/>",
    "never ends": flame()[:-5],
    ":2: this <xform> is not closed": flame(XFORM[:-2]),
    'name="value"': xform("swirl=1"),
    "has no transforms": flame(""),
    "weight more than zero": xform('weight="0"'),
    "negative weight": xform('weight="-1"'),
    "negative chaos": xform('chaos="-1"'),
    "opacity more than zero": xform('opacity="0"'),
    "swirl='nan'. Use ordinary": xform('swirl="nan"'),
    "weight='1e999'. Use ordinary": xform('weight="1e999"'),
    "up to 1,000,000": xform('post="1e7 0 0 1 0 0"'),
    "Give 6 numbers": xform('coefs="1 0 0 1"'),
    "julian_power of zero": xform('julian="1" julian_power="0"'),
    "variation number 99": xform('var1="99"'),
    "modulus_y of zero": xform('modulus="1" modulus_x="1"'),
    "mobius_re_d of zero": xform('mobius="1" Re_A="1"'),
    "shows nothing": flame(head='scale="0"'),
    "whole number": flame(XFORM + '<symmetry kind="2.5"/>'),
    "symmetry of more than 100": flame(XFORM + '<symmetry kind="1e9"/>'),
    "101 xforms": flame(XFORM * 101),
    "entities": '<!DOCTYPE f [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + flame(head='name="&b;"'),
    "10,000 flames": "<flame>" * (MAX_FLAMES + 1),
    "characters long": flame(" " * MAX_FLAME_CHARACTERS),
    "20 MB": " " * (MAX_BYTES + 1),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_bad_file_is_refused_with_its_cause(message):
    with pytest.raises(InputError, match=message):
        read(REFUSALS[message])


@pytest.mark.parametrize(
    ("reference", "parts"),
    [("a.flame:2", ("a.flame", "2")), ("a.FLAM3:", ("a.FLAM3", None)), ("a.txt:b", ("a.txt", "b"))],
)
def test_a_reference_is_a_file_and_a_name(reference, parts):
    assert split_reference(reference) == parts


def spec(data):
    try:
        return FlameTransform.model_validate(tidy_section(FlameTransform, data))
    except ValidationError as error:
        raise convert_first_error(error) from None


def test_a_recipes_transform_as_typed():
    typed = {"variations": {"Swirl": "0.7", "julian": "1/4", "julian-power": "5"}, "colour": "1"}
    expected = Transform(IDENTITY, {"swirl": 0.7, "julian": 0.25}, {"julian_power": 5}, color=1)
    assert read_transform_keys(spec(typed)) == expected
    assert read_transform_keys(spec({"variations": "swirl"})) == Transform(IDENTITY, {"swirl": 1})
    assert read_transform_keys(spec({"variations": "spherical3D"})).variations == {"spherical3d": 1}
    assert read_transform_keys(spec({})) == Transform(IDENTITY, {"linear": 1})


def test_a_transform_survives_a_stored_recipe_exactly():
    awkward = (0.1 + 0.2, 6.123233995736766e-17, -1 / 3, 1e6, 1.234, 0)
    transform = replace(FLAM3_READ.transforms[0], affine=awkward, chaos=(0, 2.5))
    stored = json.loads(json.dumps(spec(write_transform_keys(transform)).model_dump(mode="json")))
    assert read_transform_keys(spec(stored)) == transform
    jsonschema.validate(stored, FlameTransform.model_json_schema())


@pytest.mark.parametrize(
    ("variations", "message"),
    [
        ("swril", "mean 'swirl'"),
        ({"crop": 1, "swirl": 1, "bwraps": 1}, "variations 'crop', 'bwraps' are unknown"),
        ("qqq", "Choose from: arch, auger, bent,"),
        ({"julian": 1, "julian_powr": 2}, "mean 'julian_power'"),
        ({"swirl": 1, "julian_power": 2}, "nothing without julian"),
        ({"ngon": 1, "ngon_sides": 0}, "cannot be zero"),
        ("perspective", "perspective_dist cannot be zero"),
        ({"swirl": "lots"}, "swirl: "),
        ({"swirl": 1, "Swirl": 2}, "twice"),
        ({}, "expected variations"),
        ([1], "expected variations"),
    ],
)
def test_bad_variations_in_a_recipe(variations, message):
    with pytest.raises(InputError, match=message):
        spec({"variations": variations})


def test_editors_learn_the_keys():
    validator = jsonschema.Draft202012Validator(FlameTransform.model_json_schema())
    assert validator.is_valid({"variations": "swirl"})
    assert not validator.is_valid({"variations": {"swril": 1}})
    described = json.loads(json.dumps(describe_section(FlameTransform)))
    assert described["variations"]["default"] == {"linear": 1}


def test_the_schema_needs_no_numpy():
    code = "import sys, plotkit.recipe.schema.flame; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
