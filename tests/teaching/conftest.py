"""Chromium, offline. A test fails if its page has an error in a script, or asks for any other file."""

import pytest
from helpers import library, tool


@pytest.fixture(scope="module")
def browser():
    sync_playwright = library("playwright.sync_api").sync_playwright

    executable = tool("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield (launched := playwright.chromium.launch(executable_path=executable))
        launched.close()


@pytest.fixture
def page(browser, request):
    """With any parameter, it has a touch screen."""
    page, problems = browser.new_context(offline=True, has_touch=hasattr(request, "param")).new_page(), []
    page.set_default_timeout(20_000)
    page.on("pageerror", problems.append)
    page.on("request", lambda asked: asked.url.startswith(("file:", "blob:")) or problems.append(asked.url))
    yield page
    page.context.close()
    assert problems == []
