import random

import pytest

from vtgui.widgets.clipboard import block_from_text, mime_from_block, text_from_block, tiled


@pytest.mark.parametrize(
    ("text", "block"),
    [
        ("a\tb\r\nc\td\r\n", [["a", "b"], ["c", "d"]]),
        ("a\t\n\tb", [["a", ""], ["", "b"]]),
        ("a\tb\nc", [["a", "b"], ["c", ""]]),
        ('"two\nlines"\tx\n', [["two\nlines", "x"]]),
        ('"Star" II\t"Moon"\n', [['"Star" II', '"Moon"']]),
        ('"open\tx\ny\tz\n', [['"open', "x"], ["y", "z"]]),
        ("\r\n", [[""]]),
        ("", []),
    ],
)
def test_reads_what_excel_puts_on_the_clipboard(text, block):
    assert block_from_text(text) == block


def test_any_block_comes_back_whole():
    draw = random.Random(1)
    for _ in range(500):
        width, height = draw.randint(1, 3), draw.randint(1, 3)
        block = [
            ["".join(draw.choices('a"\t\n 港', k=draw.randint(0, 4))) for _ in range(width)] for _ in range(height)
        ]
        assert block_from_text(text_from_block(block)) == block


def test_names_reach_excel_as_text_and_numbers_as_numbers(qapp):
    html = mime_from_block([["=1+1", "<b>x</b>", "350", "1.125"]], [[True, True, False, False]]).html()
    assert html.count("mso-number-format") == 2
    assert "&lt;b&gt;x&lt;/b&gt;" in html
    assert "<td>350</td>" in html
    assert 'x:num="1.125"' in html


def test_a_block_repeats_only_over_a_whole_multiple():
    assert tiled([["a"], ["b"]], 4, 2) == [["a", "a"], ["b", "b"]] * 2
    assert tiled([["a"], ["b"]], 3, 1) == [["a"], ["b"]]
