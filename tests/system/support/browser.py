"""Headless Chromium at a gateway's console."""

import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from . import until

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --window-size=1360,900"
).split()


class Browser:
    def __init__(self, folder):
        self.downloads = folder / "downloads"
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in *FLAGS, f"--user-data-dir={folder / 'profile'}":
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.add_experimental_option(
            "prefs", {"download.default_directory": str(self.downloads)}
        )
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(
            service=Service(shutil.which("chromedriver")), options=options
        )

    def sign_in(self, gateway, role):
        self.driver.get("about:blank")
        self.driver.get(f"http://127.0.0.1:{gateway.api_port}/#token={gateway.tokens[role]}")
        self.find("header ~ main h1")

    def visit(self, page):
        """Returns the page's heading."""
        script = "document.querySelector('h1').remove(); location.hash = arguments[0]"
        self.driver.execute_script(script, "#/" + page)
        return self.find("h1").text

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return until(lambda: self.all(selector), 15)[0]

    def text(self, selector="body"):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText)"
        return "\n".join(self.driver.execute_script(script, selector))

    def await_text(self, text, selector="body"):
        until(lambda: text in self.text(selector), 15)

    def type(self, name, text):
        self.find(f"[name='{name}']").send_keys(text)

    def choose(self, selector, value):
        Select(self.find(selector)).select_by_value(value)

    def press(self, text):
        self.driver.find_element(By.XPATH, f"//button[.='{text}']").click()

    def set_date(self, name, day):
        """What keys a date takes depends on the browser's locale."""
        script = "arguments[0].value = arguments[1]"
        self.driver.execute_script(script, self.find(f"[name='{name}']"), str(day))

    def overflows(self):
        script = "const e = document.documentElement; return e.scrollWidth > e.clientWidth"
        return self.driver.execute_script(script)

    def upload(self, part, *paths):
        self.find(f"#files-{part}").send_keys("\n".join(map(str, paths)))

    def act(self, action, **values):
        self.find(f"[data-action={action}]").click()
        self.submit(**values)

    def submit(self, **values):
        """Fills in the open dialog, and waits until the page shows what has come of it."""
        heading = self.find("h1")
        for name, text in values.items():
            self.type(name, text)
        self.find("dialog [type=submit]").click()
        until(lambda: not self.all("dialog") and heading not in self.all("h1"), 15)

    def complaints(self):
        """Script errors, failed requests and breaches of the policy since the last call."""
        return [e["message"] for e in self.driver.get_log("browser") if e["level"] == "SEVERE"]
