"""Telling garbled words from ones that some language could have."""

import re
import unicodedata

#: The letters beyond a to z that one word may combine.
_ALPHABETS = {
    "Catalan and Italian": "àçèéìíïòóúü",
    "Croatian and Slovene": "čćđšž",
    "Czech": "áčďéěíňóřšťúůýžäöü",
    "Danish and Swedish": "åäæéèöøóòü",
    "Estonian": "äõöüšž",
    "French and Dutch": "àâæçèéêëîïôœùûüÿö",
    "German": "äöüßé",
    "Hungarian": "áéíóöőúüűä",
    "Icelandic and Faroese": "áæðéíóöøúýþ",
    "Latvian": "āčēģīķļņšūž",
    "Lithuanian": "ąčęėįšūųž",
    "Polish": "ąćęłńóśźż",
    "Portuguese": "àáâãçéêíóôõúü",
    "Romanian": "ăâîşșţț",
    "Slovak": "áäčďéíĺľňóôŕšťúýžöü",
    "Spanish": "áéíïñóúüç",
    "Turkish": "âçğıîöşûü",
    "Vietnamese": "àáâãèéêìíòóôõùúýăđĩũơư" + "".join(map(chr, range(0x1EA1, 0x1EFA, 2))),
}
_CONSONANT = "[bcdfghjklmnpqrstvwxz]"
_VOWEL = "[aeiouyáéíóú]"
#: Places where a letter does not stand. These tell apart the letters that share a byte.
_MISPLACED = re.compile(
    rf"""(?x)
    # Czech ř, ě and ů, Hungarian ő, and Turkish ğ, ı and ş, when read as Western:
      ø[áéíý] | [aeiou]ø[aei] | (?:[bdfmnptv]ì|{_CONSONANT}ù){_CONSONANT}+{_VOWEL}
    | õ$
    | ^ð | ý{_CONSONANT}+ý | \wþ(?![óúr])
    # Western vowels, when read as other letters. In Czech, r and l can serve as vowels.
    | (?<![^aeiouyáéíóúý][rl]) (?<={_CONSONANT}) [čďňņřŕ] (?={_CONSONANT}|$)
    | [ďť](?!k){_CONSONANT} | (?<={_CONSONANT})ť(?![aáou]) | (?<![^o])ť$ | ^ĺ
    | ķ(?!{_VOWEL}|[āēīū]) | [aeio]ļ(?:l|$) | ^.?ß | {_CONSONANT}ÿ
    # Western ñ, ã, õ, ë, ç, á, ø and ì, when read as Central European or Baltic:
    | ń{_VOWEL} | [ăć]o$ | ăe | őes | {_VOWEL}ė | ē[aou] | \wį\w | ų\w | (?<![bdfmnptv])ě
    # Greek has a final sigma, and one accent to a word.
    | ς\w | \wσ$ | [άέήίόύώ].*[άέήίόύώ]
    # These Cyrillic letters follow a consonant.
    | ^[ыь] | [аеиоуыэюя][ъыь]
    """
)
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_BEFORE = "“‘„‚«‹¿¡•"
_AFTER = "”“’»›…°ºª®™†"
# A hard space has the byte of á in DOS, so after a to z it is trusted only before more of them.
_BETWEEN = re.compile(
    r"[’ʼ´–—\u3000・] | (?<=[lL])·(?=[lL]) | (?<![a-z])\xa0 | \xa0(?![^A-Za-z\xa0])", re.VERBOSE
)
_ALONE = "·€£¥¢$§©×÷±½¼¾²³†№"
_ONE_SCRIPT = {"HIRAGANA": "CJK", "KATAKANA": "CJK", "IDEOGRAPHIC": "CJK"}


def is_garbled(text: str) -> bool:
    """Whether any word looks read in the wrong code page.

    >>> [is_garbled(name) for name in ("Dvořák", "Dvoøák", "Søren O’Neill", "RenŽ", "£ukasz")]
    [False, True, False, True, True]
    """
    for run in _WORD.findall(unicodedata.normalize("NFC", text)):
        for part in _BETWEEN.split(run):
            word = part.lstrip(_BEFORE).rstrip(_AFTER)
            if not word.isascii() and word not in _ALONE and not _is_word(word):
                return True
    return False


def _is_word(word: str) -> bool:
    if not all(unicodedata.category(char)[0] in "LM" for char in word):
        return False
    scripts = set(map(_script, word))
    lower = word.replace("İ", "i").lower()
    if len(scripts) > 1 or _has_odd_capitals(word) or _MISPLACED.search(lower):
        return False
    accented = {char for char in lower if not char.isascii()}
    return scripts != {"LATIN"} or any(accented <= set(own) for own in _ALPHABETS.values())


def _script(char: str) -> str:
    first = re.split("[ -]", unicodedata.name(char, ""))[0]
    return _ONE_SCRIPT.get(first, first)


def _has_odd_capitals(word: str) -> bool:
    # Some programs make capitals of a to z only, as in JOSé.
    if re.search("[A-Z].*[A-Z]", word) and not re.search("[a-z]", word):
        return False
    stem = re.sub(r"^(Ma?c|D[aeiu]|L[ae]|Van|h)(?=[A-ZÁÉÍÓÚ][a-záéíóú])", "", word)
    return any(char.isupper() for char in stem[1:]) and not stem.isupper()
