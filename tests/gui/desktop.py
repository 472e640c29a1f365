"""A real Gwyddion, or our window, on a virtual screen, driven with xdotool."""

import os
import subprocess
import time

TOOLS = ("Xvfb", "xdotool", "openbox")


def wait_for(condition, what, timeout=30):
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.1)
    return value


class Desktop:
    def __init__(self, home, extra_env, screen="1600x1000"):
        self.home, self.scratch = home, home / "tmp"
        self.scratch.mkdir(exist_ok=True)
        self.log = home / "gwyddion.log"
        self._processes = []
        server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", screen + "x24", "-noreset"],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._processes.append(server)
        with server.stdout:
            display = ":" + server.stdout.readline().decode().strip()
        self.env = {
            **os.environ,
            "DISPLAY": display,
            "HOME": str(home),
            "TMPDIR": str(self.scratch),
            "LC_ALL": "C.UTF-8",
            "NO_AT_BRIDGE": "1",
            **extra_env,
        }
        self.start("openbox")
        wait_for(lambda: self.xdotool("get_num_desktops", check=False), "the window manager")

    def start(self, *command):
        with self.log.open("ab") as log:
            self._processes.append(
                subprocess.Popen(command, env=self.env, cwd=self.home, stdout=log, stderr=log)
            )
        return self._processes[-1]

    def start_gwyddion(self, program, file):
        self.start(program, "--no-splash", "--new-instance", "--no-log-to-file", str(file))
        self.window("^Gwyddion$")
        self.window(file.stem)
        time.sleep(1)

    def close(self):
        for process in reversed(self._processes):
            process.terminate()
            process.wait()

    def xdotool(self, *arguments, check=True):
        command = ["xdotool", *map(str, arguments)]
        done = subprocess.run(command, env=self.env, capture_output=True, text=True, timeout=30)
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout.strip()

    def windows(self, pattern):
        return self.xdotool("search", "--onlyvisible", "--name", pattern, check=False).split()

    def titles(self):
        return [self.xdotool("getwindowname", w, check=False) for w in self.windows(".")]

    def window(self, pattern):
        return wait_for(lambda: self.windows(pattern), f"a window named {pattern}")[-1]

    def wait_closed(self, pattern):
        wait_for(lambda: not self.windows(pattern), f"{pattern} to close")

    def focus(self, pattern):
        window = self.window(pattern)
        self.xdotool("windowactivate", "--sync", window)
        time.sleep(0.4)
        return window

    def keys(self, *keys):
        for key in keys:
            self.xdotool("key", key)
            time.sleep(0.25)

    def press_until(self, pattern, keys, opened):
        """Press keys in a window until another opens, as a button is off while work goes on."""
        for _ in range(10):
            self.focus(pattern)
            self.keys(*keys)
            deadline = time.monotonic() + 6
            while time.monotonic() < deadline:
                if self.windows(opened):
                    return
                time.sleep(0.1)
        raise AssertionError(f"{keys} did not open {opened}")

    def type(self, text):
        self.xdotool("type", "--delay", 4, text)
        time.sleep(0.3)

    def click(self, pattern, x, y):
        """Click in a window; negative coordinates count from its right or bottom edge."""
        window = self.focus(pattern)
        width, height = self.xdotool("getwindowgeometry", window).split()[-1].split("x")
        self.xdotool("mousemove", "--window", window, x % int(width), y % int(height), "click", 1)
        time.sleep(0.4)

    def menu(self, *keys):
        """Walk the toolbox's menus with the keyboard."""
        self.focus("^Gwyddion$")
        self.keys(*keys)

    def save_as(self, pattern, path):
        """Save the file that a window belongs to, into the home folder."""
        # The chooser completes names as they are typed, and ignores keys while it loads a folder.
        # So the name is short and like no other, and it is typed again if nothing happens.
        scratch = self.home / "0.gwy"
        self.focus(pattern)
        self.keys("ctrl+shift+s")
        self.focus("^Save File")
        for _ in range(5):
            time.sleep(0.7)
            self.keys("ctrl+a")
            self.xdotool("type", "--delay", 60, "~/" + scratch.name)
            time.sleep(0.7)
            self.keys("Return")
            deadline = time.monotonic() + 4
            while not scratch.exists() and time.monotonic() < deadline:
                time.sleep(0.1)
            if scratch.exists():
                break
        self.wait_closed("^Save File")
        size = -1
        while size != (size := scratch.stat().st_size):
            time.sleep(0.7)
        scratch.rename(path)

    def screenshot(self, path, window="root"):
        subprocess.run(["import", "-window", window, str(path)], env=self.env, check=True)
