import re

from tests.screenshots import IMAGES, tour


def test_the_tutorial_can_be_followed_and_shows_just_the_pictures_that_it_makes(launch, tmp_path):
    user, taken = launch(), set()

    def shoot(name, widget):
        assert widget.isVisible()
        taken.add(name)

    tour(user, shoot, tmp_path)
    text = "".join(page.read_text("utf-8") for page in IMAGES.parent.glob("tutorial*.md"))
    shown = re.findall(r"images/(\w+)\.png", text)
    assert taken == set(shown) == {path.stem for path in IMAGES.iterdir()}
