import re
import subprocess

from playwright.sync_api import expect
from support import COMMAND, ENVIRONMENT, copy, edit

PATIENCE = 120_000


def test_the_page_follows_a_saved_input_and_shows_its_faults(tmp_path, page):
    folder = copy("2017-12-01", tmp_path)
    command = [*COMMAND, "watch", "--filing", folder, "--out", tmp_path / "out", "--port", "0"]
    with subprocess.Popen(command, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True) as process:
        try:
            page.goto(
                re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
                + "book/memorandum.html"
            )
            main = page.locator("main")
            expect(main).to_contain_text("74.80%", timeout=PATIENCE)

            edit(folder / "filing.yml", "5.38%", "lots")
            expect(page.get_by_role("alert")).to_contain_text(
                "commission: 'lots' is not a number", timeout=PATIENCE
            )
            expect(main).to_contain_text("74.80%")

            edit(folder / "filing.yml", "lots", "6.38%")
            expect(main).to_contain_text("take 23.84% of premium", timeout=PATIENCE)
            expect(page.get_by_role("alert")).to_have_count(0)

            (folder / "prose").mkdir()
            (folder / "prose" / "memorandum.before.md").write_text("Freshly saved.")
            expect(main).to_contain_text("Freshly saved.", timeout=PATIENCE)
        finally:
            process.kill()
