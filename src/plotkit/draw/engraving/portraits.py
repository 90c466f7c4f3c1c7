"""Engraving a portrait: first its outlines, then its features, and then the shade between them.

Strokes that follow a photo's own folds suit hair, fur, eyes and lips. On skin they read as
wrinkles, and on cloth they swirl and leave blotches. So skin is ruled and cloth is hatched, each
in one direction that bends over the form. The features are laid apart from the shade, since a flow
that turned from one to the other would draw creases. Each stroke gives way to earlier ones.

Lengths are in pixels, and `face` is the width of a face.
"""

import numpy as np

from plotkit.draw.engraving.flow import (
    Flow,
    count_strokes_for_cover,
    find_directions,
    make_bent_flow,
    strengthen_detail,
)
from plotkit.draw.engraving.joining import keep_clear, keep_stretches
from plotkit.draw.engraving.outlines import draw_outlines
from plotkit.draw.engraving.ruling import rule_skin
from plotkit.draw.engraving.streamlines import Limits, lay_streamlines
from plotkit.draw.sitters.placed import Sitters
from plotkit.geometry.grids import blur_grid, blur_weighted, sample_grid, smoothstep
from plotkit.geometry.polygons import ONE_COPY
from plotkit.geometry.strokes import Numbers, Strokes
from plotkit.recipe.schema.marks import Engrave

_FEATURES, _SHADE = Limits(palest=0.09, worth=1.6, bold=0.4), Limits(0.07, 5.5, 0.25)
# A line starts to be a feature when it wants this much more ink than its surroundings, and is
# wholly one at the second. Light ink draws the lights, of which only eyes and teeth are features.
_FEATURE, _LIGHT_FEATURE = (0.015, 0.09), (0.1, 0.18)
# Hair and features have their broad tones opened up by this gamma. Detail is so many times bolder.
_GAMMA, _DETAIL = 1.1, 1.3
# In light ink the features are gaps in the hatching, which need to be this many times bolder.
_GAPS = 2.6
# Hatching covers no more of the paper than this.
_DARKEST_HATCHING = 0.6
# For faces of these widths: the gamma of hatching, and the least share of its tone that it keeps.
# A small face is left more open, since there a stroke passes for a feature.
_FACES, _HATCHING_GAMMA, _LEAST_SHADE = (70, 120, 240), (1.15, 1.0, 1.0), (0.5, 0.75, 0.95)
# For the same widths: how much bolder the detail outside the eyes is. A large face needs no help.
_CREASES = 1.8, 1.55, 1.15
# Clothes that are pale all over get at least this cover, or their wearer's head would float.
_PALE_CLOTH = 0.1
# Hair keeps this share of its tone, or white hair would be a bald head. In light ink it is dark
# hair that would vanish, so that keeps all of its tone up to the second.
_PALE_HAIR, _DARK_HAIR = 0.6, 0.2
# Black hair gets no more cover than this, since the last of the paper takes long to cover.
_DARKEST_HAIR = 0.88
# In widths of a face: how far the form pushes hatching aside.
_RELIEF = 0.14
# In degrees: hatching is steeper than the layer's `angle`, since level strokes read as wrinkles.
_STEEPER = -15
# In pen widths: how near a stroke may come to one that was laid before it, and a ruled line may.
_GAP, _RULED_GAP = 0.85, 0.6
# A turn between strokes hides only where this many cross a pixel.
_HIDING = 0.7


def lay_portrait(
    spec: Engrave, cover: Numbers, sitters: Sitters, strength: Numbers, is_light: bool
) -> tuple[Strokes, Numbers]:
    """Lay the ink that shows most. Also give the ink in which turns between strokes may hide.

    `strength` is the share of the cover that each pixel is to get, before the layer's density.
    """
    parts, fade, face = sitters.parts, sitters.fade, sitters.face
    matte, is_whole = parts.matte, spec.background == "keep"
    tone = cover if is_whole else _undo_fading(cover, matte * fade)
    hair = _find_hair(sitters)
    # A background that is kept is engraved like hair, as any other photo is.
    folds = np.maximum(hair, 1 - matte) if is_whole else hair
    flow, clarity = find_directions(tone if is_whole else tone * matte, spec.smooth, spec.angle)
    features, shade = _split_tone(tone, sitters, is_light)

    # A lower density takes less from the features, which hold the likeness, than from the shade.
    density = max(spec.density, spec.density**0.4)
    features = count_strokes_for_cover(features * (folds < 0.5) * fade * strength * density)
    strokes = _add_strokes(
        draw_outlines(parts, cover, fade, face),
        lay_streamlines(features, flow, ONE_COPY, _FEATURES),
    )

    least = matte * (np.minimum(tone, _DARK_HAIR) if is_light else _PALE_HAIR * tone)
    strands = np.maximum(strengthen_detail(tone, clarity, _GAMMA), least).clip(max=_DARKEST_HAIR)
    is_ruled = (sitters.skin > 0.5) & (folds < 0.5) & (matte > 0.5)
    skin = shade * is_ruled * fade * strength
    ruled = rule_skin(skin, parts.face, face, spec.angle + _STEEPER, spec.density)
    is_open = sample_grid(matte * (sitters.lights < 0.25), ruled.points) > 0.5
    ruled = keep_stretches(ruled, is_open, 0)
    strokes = _add_strokes(strokes, ruled, _RULED_GAP)

    shade += (strands - shade) * folds
    shade *= fade * strength * ~is_ruled * (is_whole | (matte > 0.5))
    hatching = _bend_over(sitters, spec.angle + _STEEPER)
    flow = Flow(*(x + (y - x) * folds for x, y in zip(hatching, flow, strict=True)))
    strokes = _add_strokes(strokes, _lay_shade(shade, flow, spec.density))
    if spec.background == "fade":
        ground, level = cover * strength * (matte < 0.1), make_bent_flow(0 * cover, 0)
        strokes = _add_strokes(strokes, _lay_shade(ground, level, spec.density))
    wanted = np.maximum(features, count_strokes_for_cover(shade * spec.density))
    return strokes, _hide_turns(wanted)


def lay_tint(
    spec: Engrave, cover: Numbers, sitters: Sitters, turn: float
) -> tuple[Strokes, Numbers]:
    """Hatch one of the further inks, turned by so many degrees from the first."""
    flow = _bend_over(sitters, spec.angle + _STEEPER + turn)
    return _lay_shade(cover, flow, spec.density), _hide_turns(cover * spec.density)


def _split_tone(tone: Numbers, sitters: Sitters, is_light: bool) -> tuple[Numbers, Numbers]:
    """Split a tone into the cover of its features, and that of the hatching between them."""
    parts, face = sitters.parts, sitters.face
    eyes, broad = (
        smoothstep(parts.eyes, 0.3, 0.8),
        blur_weighted(tone, parts.matte, max(face / 18, 5)),
    )
    detail = blur_grid(tone, max(face / 250, 0.5)) - broad
    # A faint line counts for more in an eye, and for less in cloth, above all where that is dark.
    cloth, is_skin = 1 - parts.head, sitters.skin > 0.5
    weight = detail + 0.065 * eyes - cloth * np.interp(broad, (0.15, 0.4), (0.035, 0.06))
    is_feature = smoothstep(weight, *(_LIGHT_FEATURE if is_light else _FEATURE))
    if not is_light:  # Whatever is too dark to hatch, such as a beard, is a feature too.
        is_feature = np.maximum(is_feature, smoothstep(tone, 0.66, 0.78) * parts.head)
    gain = np.maximum(_DETAIL * eyes, np.interp(face, _FACES, _CREASES))
    features = is_feature * (broad.clip(0) ** _GAMMA + gain * detail + 0.12 * eyes).clip(0, 1)
    features *= 1 - sitters.lights * (1 - parts.eyes)

    # Hatching leaves out the features, and keeps off whatever is paler than its surroundings.
    even = blur_weighted(tone, (1 - is_feature) * parts.matte, face / 35)
    paler = blur_grid(detail, face / 120).clip(max=0)
    # Dark skin must not turn white beside its own features.
    least = np.interp(face, _FACES, _LEAST_SHADE) * np.minimum(even, broad + paler)
    shade = (even + _GAPS * paler if is_light else np.maximum(even + paler, least)).clip(0, 1)
    if not is_light:
        gamma = np.interp(face, _FACES, _HATCHING_GAMMA)
        opened = (shade / _DARKEST_HATCHING).clip(max=1) ** gamma
        shade = _DARKEST_HATCHING * opened * (1 - 0.3 * eyes) * (1 - 0.17 * cloth * ~is_skin)
        is_pale = blur_weighted(tone, cloth * parts.matte, face / 3) < 0.27
        shade = np.maximum(shade, _PALE_CLOTH * cloth * is_pale * smoothstep(even, 0.04, 0.1))
    return features * smoothstep(parts.matte, 0.3, 0.7), shade


def _undo_fading(cover: Numbers, opacity: Numbers) -> Numbers:
    """Give the sitters' own tone, so that no stroke takes the fading of the bust for a fold."""
    tone = (cover / np.maximum(opacity, 0.02)).clip(0, 1)
    around = blur_weighted(tone, opacity, 2)
    own: Numbers = around + (tone - around) * smoothstep(opacity, 0.02, 0.3)
    return own


def _find_hair(sitters: Sitters) -> Numbers:
    """Say how much each pixel is hair or fur. That stops at skin, but shades off into cloth."""
    parts, skin, face = sitters.parts, sitters.skin, sitters.face
    crown = blur_weighted((parts.head - skin).clip(0), parts.matte, face / 5)
    hair = smoothstep(crown, 0.02, 0.25) * (1 - smoothstep(skin, 0.4, 0.6))
    return np.maximum(hair, 1 - sitters.human)


def _bend_over(sitters: Sitters, degrees: float) -> Flow:
    """Give the flow of hatching over a rounded body, from which each face stands out."""
    parts, face = sitters.parts, sitters.face
    relief = blur_grid(parts.face, face / 5) + blur_grid(parts.matte, face / 3)
    return make_bent_flow(_RELIEF * face * relief, degrees)


def _lay_shade(cover: Numbers, flow: Flow, density: float) -> Strokes:
    wanted = count_strokes_for_cover(cover * density)
    return lay_streamlines(wanted, flow, ONE_COPY, _SHADE.scale(density))


def _hide_turns(wanted: Numbers) -> Numbers:
    """Let turns hide only in what is nearly black, since in an even grey each is a blot."""
    return np.where(wanted > _HIDING, wanted, np.minimum(wanted, 0.5))


def _add_strokes(earlier: Strokes, later: Strokes, gap: float = _GAP) -> Strokes:
    return Strokes.concatenate([earlier, keep_clear(later, earlier, gap)])
