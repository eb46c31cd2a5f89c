import pytest

from grammardb import GrammarDBError, Repository
from tests.helpers.support import AWKWARD, EXAMPLES, awkward_grammar, write

ODD_NAME = "<b>ü & #1"

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    rules = "".join(f"r{n} : 'k' r{n + 1}? ;" for n in range(300))
    with Repository.init(folder) as made:
        made.import_paths(EXAMPLES / "imp/v1")
        made.import_paths(EXAMPLES / "imp/v2", name="Imp", message="<i>do</i>")
        made.import_paths(EXAMPLES / "query", write(folder, "Long.g4", f"grammar Long; {rules}"))
        made.import_paths(awkward_grammar(folder), name=ODD_NAME)
        yield made


@pytest.fixture(scope="module")
def index(repository):
    return repository.write_site(repository.path / "site")


def test_a_search_leads_to_a_rule_and_on_to_its_users(page, repository):
    page.fill("#search", "WHILE")
    rows = [row.split() for row in page.locator("#results tr").all_inner_texts()]
    assert rows == [
        list(pair) for pair in dict.fromkeys((u.grammar, u.rule) for u in repository.uses("while"))
    ]
    page.click("#results a:text-is('statement')")
    page.click("article:target svg a:has-text('condition')")
    assert page.inner_text("article:target .users") == "Used by statement"


def test_a_page_has_the_answers_and_the_versions(page, repository):
    page.click("a:text-is('Imp')")
    text = page.text_content("main")
    assert repository.cycles("Imp") and repository.sublanguages("Imp")
    assert all(" → ".join(cycle.hub_path) in text for cycle in repository.cycles("Imp"))
    assert page.inner_text("#sublanguages small") == str(len(repository.sublanguages("Imp")))
    assert "renamed rule term → operand" in text and "<i>do</i>" in text


def test_a_large_page_draws_what_comes_into_view(page):
    page.click("a:text-is('Long')")
    page.wait_for_load_state()
    assert page.locator("#r-r290 svg").count() == 0
    page.fill("#jump", "r290")
    page.press("#jump", "Enter")
    page.wait_for_selector("#r-r290 svg a")


def test_terminals_and_names_stay_text(page):
    for text in AWKWARD:
        page.fill("#search", text)
        assert page.inner_text("#results h2") == f"“{text.lower()}” is used in 1 grammar"
    page.click("#results td a")
    assert page.inner_text("h1").startswith(ODD_NAME)
    assert set(AWKWARD) <= set(page.locator(".railroad text").all_text_contents())
    assert page.locator("img, h1 b").count() == 0


def test_only_the_sites_own_files_are_replaced(embedded, tmp_path):
    embedded.import_paths(EXAMPLES / "paper")
    pages = embedded.write_site(tmp_path / "site").parent / "grammars"
    (pages / "mine.html").touch()
    embedded.remove("sum")
    embedded.write_site(tmp_path / "site")
    assert sorted(page.name for page in pages.iterdir()) == ["mine.html", "nested.html"]
    with pytest.raises(GrammarDBError, match="holds other files"):
        embedded.write_site(tmp_path)


def test_a_search_finds_a_fragment_in_its_tokens(browser, embedded, tmp_path):
    text = "grammar F; s : NUM ; NUM : DIGIT+ ; fragment DIGIT : [0-9] ;"
    embedded.import_paths(write(tmp_path, "F.g4", text))
    page = browser.new_page(offline=True)
    page.goto(embedded.write_site(tmp_path / "site").as_uri() + "#digit")
    page.click("#results a:text-is('NUM')")
    page.click("article:target pre a:text-is('DIGIT')")
    assert page.inner_text("article:target .users") == "Used by NUM"
    page.close()
