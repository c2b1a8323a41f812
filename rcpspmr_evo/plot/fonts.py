"""Letters that matplotlib's own font lacks."""

import warnings

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text


def cover_all_letters(figure: Figure) -> None:
    """Fall back on installed fonts, and say which letters none of them has."""
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    missing = {letter for text in texts for letter in text.get_text() if letter.isprintable()}
    missing -= _letters_in(font_manager.findfont(font_manager.FontProperties()), missing)
    families = []
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: (font.style != "normal", font.name)):
        if missing and "Last Resort" not in font.name and (found := _letters_in(font.fname, missing)):
            families.append(font.name)
            missing -= found
    for text in texts if families else ():
        text.set_fontfamily([*text.get_fontfamily(), *families])
    if missing:
        warnings.warn(
            f"no installed font has the letters {''.join(sorted(missing))[:20]}, so the picture shows boxes for them; "
            "install one that does, such as Noto Sans, or write the plan as .html",
            stacklevel=2,
        )


def _letters_in(path: str, letters: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):
        return set()
    return {letter for letter in letters if font.get_char_index(ord(letter))}
