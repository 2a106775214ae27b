"""Runs the code of the manual. A comment on a line of its own is what the code before it prints."""
import re

import pytest
from conftest import SOURCE, script

PAGES = [page for page in [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))] if "```python" in page.read_text()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_code_prints_what_the_page_says(page):
    code = "".join(re.findall(r"^```python\n(.*?)^```", page.read_text(), re.M | re.S))
    assert script(code).splitlines() == re.findall(r"^ *# (.*)$", code, re.M)
