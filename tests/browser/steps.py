"""What a person does on a page."""


def follow(page, *links):
    for name in links:
        page.get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill(page, typed):
    for label, text in typed.items():
        page.get_by_label(label).first.fill(text)


def confirm(page, step):
    """Take a step whose link and button have the same words."""
    follow(page, step)
    press(page, step)
