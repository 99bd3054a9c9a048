from benchmarks.tables import hardware, write_table


def test_a_table_replaces_only_its_own_block(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("Before\n<!-- table: a -->\nold\n<!-- end: a -->\nAfter\n")
    write_table("b", "| b |", page)
    write_table("a", r"| \1 |", page)
    assert page.read_text() == (
        f"Before\n<!-- table: a -->\n| \\1 |\n\n{hardware()}\n<!-- end: a -->\nAfter\n"
        f"\n<!-- table: b -->\n| b |\n\n{hardware()}\n<!-- end: b -->\n"
    )
