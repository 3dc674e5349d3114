"""The replay page in a real browser, against `trace --format json`. Run it with `scripts/check-page`."""

import json
import pathlib
import shlex
import shutil
import subprocess
import tempfile
import unittest

from playwright.sync_api import expect, sync_playwright

PROGRAM = pathlib.Path(__file__).parents[2] / "build/ringmarch"
TRIAL = ["-n", "24", "-k", "4", "--density", "0.3", "-p", "0.05", "--trial", "3"]

# What stands where, by the browser's own geometry and nothing of the page's data: a place is [track, x].
READ_RINGS = """length => {
    const all = selector => [...document.querySelectorAll('#rings ' + selector)];
    const radii = all('.track').map(ring => ring.r.baseVal.value);
    const toRings = document.getElementById('rings').getScreenCTM().inverse();
    const place = (element, point = new DOMPoint()) => {
        const {x, y} = point.matrixTransform(toRings.multiply(element.getScreenCTM()));
        const turn = Math.atan2(x, -y) / (2 * Math.PI);
        return [radii.findIndex(radius => Math.abs(radius - Math.hypot(x, y)) < 0.45 * (radii[1] - radii[0])),
                Math.round((turn + 1) * length) % length];
    };
    const along = (path, share) => place(path, path.getPointAtLength(share * path.getTotalLength()));
    const ends = path => [...along(path, 0), along(path, 1)[1]];
    const move = mark => {
        const box = mark.firstChild.getBBox();
        const tip = -box.y > box.y + box.height ? box.y : box.y + box.height;
        return [...place(mark), place(mark, new DOMPoint(0, tip))[0]];
    };
    const cells = radii.map(() => Array(length).fill('.'));
    for (const locust of all('#locusts use')) {
        const [track, x] = place(locust);
        cells[track][x] = locust.href.baseVal === '#clockwise' ? '>' : '<';
    }
    return {
        arena: cells.map(track => track.join('')).join('/'),
        conflicts: all('.conflict').map(ends),
        rational: all('.rational').map(move),
        erratic: all('.erratic').map(move),
        segments: all('.segment').map(ends),
        deadlocks: all('.deadlock').map(outline => along(outline, 0)),
    };
}"""


def trace(*arguments, folder=None):
    return subprocess.run([PROGRAM, "trace", *arguments], check=True, capture_output=True, cwd=folder).stdout


def frames_of(options):
    return [json.loads(line) for line in trace(*options, "--format", "json").splitlines()[:-1]]


def as_drawn(frame, structures):
    length = len(frame["arena"].split("/")[0])
    moves = {
        erratic: [[one["track"], one["x"], one["to_track"]] for one in frame["switches"] if one["erratic"] == erratic]
        for erratic in (False, True)
    }
    segments = [
        [one["track"], *([one["tail"], one["head"]] if one["heading"] == ">" else [one["head"], one["tail"]])]
        for one in frame["segments"]
    ]
    deadlocks = [[one["clockwise"]["track"], one["clockwise"]["tail"]] for one in frame["deadlocks"]]
    return {
        "arena": frame["arena"],
        "conflicts": [[one["track"], one["x"], (one["x"] + 1) % length] for one in frame["conflicts"]],
        "rational": moves[False],
        "erratic": moves[True],
        "segments": segments if structures else [],
        "deadlocks": deadlocks if structures else [],
    }


class Replay(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        playwright = sync_playwright().start()
        cls.addClassCleanup(playwright.stop)
        cls.browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        cls.frames = frames_of(TRIAL)

    def setUp(self):
        self.folder = pathlib.Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        self.page = self.browser.new_page(offline=True)
        self.addCleanup(self.page.close)
        self.complaints = []
        self.requests = []
        self.page.on("console", lambda message: self.complaints.append(message.text))
        self.page.on("pageerror", lambda error: self.complaints.append(error.message))
        self.page.on("request", lambda request: self.requests.append(request.url))

    def tearDown(self):
        self.assertEqual(self.complaints, [])
        self.assertEqual(self.requests, [self.page.url])

    def open(self, *options, name="replay.html"):
        said = trace(*options, "--out", name, folder=self.folder)
        self.page.goto((self.folder / name).as_uri())
        return said.decode(errors="replace")

    def expect_frame(self, frame, structures=False):
        expect(self.page.locator("#clock")).to_have_text(f"t = {frame['step']:,}")
        length = len(frame["arena"].split("/")[0])
        self.assertEqual(self.page.evaluate(READ_RINGS, length), as_drawn(frame, structures), frame["step"])

    def button(self, name):
        return self.page.get_by_role("button", name=name)

    def test_steps_both_ways_through_the_cells_and_marks_of_the_trace(self):
        self.open(*TRIAL, "--marks", "segments,deadlocks")
        for frame in self.frames[:40]:
            self.expect_frame(frame, structures=True)
            self.button("Step forward").click()
        for kind in ("conflicts", "rational", "erratic", "segments", "deadlocks"):
            self.assertTrue(any(as_drawn(frame, True)[kind] for frame in self.frames[:40]), kind)
        for frame in self.frames[39:36:-1]:
            self.button("Step back").click()
            self.expect_frame(frame, structures=True)

    def test_plays_at_its_speed_pauses_and_stops_at_the_end(self):
        self.page.clock.install(time=0)
        self.open(*TRIAL)
        self.page.clock.pause_at(3600)
        self.button("Play").click()
        self.page.clock.run_for(2100)
        self.button("Pause").click()
        self.page.clock.run_for(2000)
        self.expect_frame(self.frames[10])
        self.page.get_by_label("Speed").select_option("20")
        self.button("Play").click()
        self.page.clock.run_for(1020)
        self.expect_frame(self.frames[30])
        self.page.clock.run_for(60 * len(self.frames))
        self.expect_frame(self.frames[-1])
        self.button("Play").click()
        self.expect_frame(self.frames[0])

    def test_plays_by_the_real_clock(self):
        self.open(*TRIAL, "--to", "12", "--speed", "50")
        self.button("Play").click()
        self.expect_frame(self.frames[12])

    def test_seeks_by_the_slider_and_the_curve(self):
        self.open(*TRIAL, "--to", "50")
        self.page.get_by_role("slider").fill("37")
        self.expect_frame(self.frames[37])
        self.page.locator("#chart").click()
        self.expect_frame(self.frames[25])

    def test_draws_the_order_of_each_state(self):
        self.open(*TRIAL)
        heights = self.page.locator("#order-curve").evaluate("curve => [...curve.points].map(point => point.y)")
        for height, frame in zip(heights, self.frames, strict=True):
            clockwise, counterclockwise = frame["arena"].count(">"), frame["arena"].count("<")
            self.assertAlmostEqual(
                1 - height / 100, abs(clockwise - counterclockwise) / (clockwise + counterclockwise), 5
            )

    def test_answers_the_keyboard_wherever_the_focus_is(self):
        self.open(*TRIAL)
        for key, step in [("ArrowLeft", 0), ("End", -1), ("ArrowRight", -1), ("ArrowLeft", -2), ("Home", 0)]:
            self.page.keyboard.press(key)
            self.expect_frame(self.frames[step])
        self.page.get_by_role("slider").focus()
        for key in ("ArrowRight", "s", "D", "+"):
            self.page.keyboard.press(key)
        self.expect_frame(self.frames[1], structures=True)
        expect(self.page.get_by_label("Speed")).to_have_value("10")
        self.page.keyboard.press("Space")
        self.button("Pause").focus()
        self.page.keyboard.press("Space")
        expect(self.button("Play")).to_be_visible()

    def test_gives_the_headings_different_shapes_that_point_their_way(self):
        self.open(*TRIAL)
        covers = "(shape, points) => points.map(([x, y]) => shape.isPointInFill(new DOMPoint(x, y)))"
        # Beside the nose, at a corner of the tail, and at its middle.
        covered = [
            self.page.locator(f"#{heading}").evaluate(
                covers, [[0.35 * way, 0.3], [-0.35 * way, 0.35], [-0.35 * way, 0]]
            )
            for heading, way in [("clockwise", 1), ("counterclockwise", -1)]
        ]
        self.assertEqual(covered, [[False, True, True], [False, True, False]])

    def test_says_when_it_is_thinned_and_windowed(self):
        said = self.open(*TRIAL, "--from", "5", "--to", "30", "--every", "10")
        for words in ("Windowed: steps 5 to 30", "Thinned: one step in 10"):
            self.assertIn(words, said)
            expect(self.page.get_by_role("note")).to_contain_text(words)
        for step in (5, 15, 25, 30):
            self.expect_frame(self.frames[step])
            self.page.keyboard.press("ArrowRight")

    def test_plays_a_trial_that_ends_at_its_start(self):
        options = ["--layout", ">./.>", "--trial", "0"]
        self.open(*options)
        self.button("Play").click()
        expect(self.button("Play")).to_be_visible()
        self.expect_frame(frames_of(options)[0])

    def test_keeps_the_users_text_as_text(self):
        name = "<\u00e9 <img src=x onerror=alert(1)> <!-- <script> &amp; {{film}} it's.html"
        (self.folder / "<").mkdir()
        (self.folder / "<" / "script>.toml").write_text("layout = '><</.><'")
        words = ["./</script>.toml", "--trial", "0", "--out", name]
        self.open(*words[:-2], name=name)
        self.assertEqual(shlex.split(self.page.locator("#command").inner_text()), ["ringmarch", "trace", *words])
        expect(self.page.get_by_role("heading")).to_contain_text("layout ><</.><")
        expect(self.page.locator("img")).to_have_count(0)

    def test_fits_a_narrow_screen(self):
        self.page.set_viewport_size({"width": 320, "height": 600})
        self.open("--layout", ">..<" * 40, "--trial", "0")
        self.assertLessEqual(self.page.evaluate("document.documentElement.scrollWidth"), 320)


if __name__ == "__main__":
    unittest.main()
