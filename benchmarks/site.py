"""Writing the site of the whole corpus, and opening its largest page."""

import shutil
import subprocess
import time
from collections.abc import Iterator

from playwright.sync_api import sync_playwright

from benchmarks.harness import Bench, Figure, measure

FOLDERS = ("antlr", "abnf", "bison", "bnf", "ebnf", "lark", "pegen", "tree-sitter")


def run(bench: Bench) -> Iterator[Figure]:
    command, site = bench.new_repository("everything", "embedded"), bench.scratch / "site"
    folders = [bench.corpus / folder for folder in FOLDERS]
    subprocess.run([*command, "import", *folders], check=True, capture_output=True)
    seconds = measure([*command, "site", site]).seconds
    yield Figure(f"`site` of {len(list(site.glob('grammars/*')))} grammars", seconds)
    with sync_playwright() as playwright:
        program = shutil.which("chromium")
        page = playwright.chromium.launch(executable_path=program).new_page(offline=True)
        start = time.perf_counter()
        page.goto((site / "grammars/PlSql.html").as_uri())
        page.evaluate("new Promise(requestAnimationFrame)")
        yield Figure("Chromium opens the page of PL/SQL", time.perf_counter() - start)
