"""Run this after changing anything under `tariff_specs/`, and commit what it writes."""

from netbill.specs.files import number_editions

if __name__ == "__main__":
    for path in number_editions():
        print(path)
