"""Headless Chromium, for looking at the pages that we write."""

import shutil
from pathlib import Path

import pytest

_ARGUMENTS = (
    "--headless=new",
    "--no-sandbox",  # containers rarely allow the namespaces that it needs, and the pages are our own
    "--disable-dev-shm-usage",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE localhost , EXCLUDE 127.0.0.1",
    "--hide-scrollbars",
)


class Browser:
    """`driver` is Selenium's."""

    def __init__(self, chromium, chromedriver):
        from selenium import webdriver

        options = webdriver.ChromeOptions()
        options.binary_location = chromium
        for argument in _ARGUMENTS:
            options.add_argument(argument)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        # With both paths given, Selenium downloads nothing.
        self.driver = webdriver.Chrome(options, webdriver.ChromeService(chromedriver))

    def open(self, path, width=1280):
        """A local file, in a window of that many pixels."""
        return self.visit(Path(path).absolute().as_uri(), width)

    def visit(self, address, width=1280):
        metrics = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.errors()
        self.driver.get(address)
        return self

    def find(self, selector, text=None):
        """The first element that a CSS selector matches, of those that show exactly that text if one is given."""
        found = [one for one in self.driver.find_elements("css selector", selector) if text in (None, one.text)]
        assert found, f"no {selector} {text or ''} in: {self.text()}"
        return found[0]

    def fill(self, selector, text):
        (field := self.find(selector)).clear()
        field.send_keys(text)
        return self

    def follow(self, selector, text=None, keys=None):
        """Clicks a link or a button, or types into a field, and waits for the next page."""
        from selenium.common.exceptions import WebDriverException
        from selenium.webdriver.support.wait import WebDriverWait

        element = self.find(selector, text)
        self.driver.execute_script("window.left = true")
        element.send_keys(keys) if keys else element.click()
        arrived = "return !window.left && document.readyState == 'complete'"
        WebDriverWait(self.driver, 90, 0.02, [WebDriverException]).until(lambda driver: driver.execute_script(arrived))
        return self

    def texts(self, selector):
        """What a reader sees in each element that a CSS selector matches."""
        script = "return [...document.querySelectorAll(arguments[0])].map(element => element.innerText)"
        return self.driver.execute_script(script, selector)

    def text(self, selector="body"):
        return self.texts(selector)[0]

    def scrolls_sideways(self):
        return self.driver.execute_script("return document.documentElement.scrollWidth > window.innerWidth")

    def errors(self):
        """What the console has shown since the page opened, such as a blocked script or request."""
        return [entry["message"] for entry in self.driver.get_log("browser") if entry["level"] == "SEVERE"]


@pytest.fixture(scope="session")
def browser():
    paths = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    if not all(paths):
        pytest.skip("needs chromium and chromedriver")
    opened = Browser(*paths)
    yield opened
    opened.driver.quit()
