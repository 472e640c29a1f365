"""A Windows of its own under Wine, whose user has an accent in her name."""

import subprocess
from pathlib import Path

USER = "Zoë"
NO_STREAMS = "stdin=s.DEVNULL, stdout=s.DEVNULL, stderr=s.DEVNULL"


def windows(path):
    """A path of this machine as Wine shows it."""
    drive, found, rest = str(path).rpartition("/drive_c/")
    return ("C:/" + rest if found else f"Z:{path}").replace("/", "\\")


class Wine:
    def __init__(self, desktop):
        self.desktop = desktop
        self.drive = desktop.home / "prefix" / "drive_c"
        self.home = self.drive / "users" / USER
        self.env = {k: v for k, v in desktop.env.items() if not k.startswith(("PIP_", "ACFCORR_"))}
        self.env.pop("CI", None)
        self.env.pop("TMPDIR")
        self.env |= {
            "USER": USER,
            "WINEPREFIX": str(self.drive.parent),
            "OPENBLAS_NUM_THREADS": "1",
            "WINEDEBUG": "-all",
            # Or else Wine offers downloads, writes menu files, and waits after a crash.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
        }
        self.drive.parent.mkdir()
        # The server and the services outlive each program, and must not hold its pipes.
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(["wineserver", "--persistent"], env=self.env, check=True, **quiet)
        subprocess.run(["wine", "winecfg", "-v", "win10"], env=self.env, check=True, **quiet)

    def command(self, *words):
        return ["wine", *(windows(word) if isinstance(word, Path) else word for word in words)]

    def run(self, *words, status=0, cwd=None, timeout=600, **env):
        """The two outputs as one. They are pipes, as Python crashes here if they are files."""
        done = subprocess.run(
            self.command(*words),
            env=self.env | env,
            cwd=cwd or self.home,
            input=b"",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=timeout,
        )
        said = done.stdout.decode(errors="replace").replace("\r\n", "\n")
        assert done.returncode == status, said
        return said

    def launch(self, code, *arguments, **env):
        """Run Python code that leaves a window behind, which under Wine would hold a pipe open."""
        command = self.command(self.python, "-E", "-c", "import subprocess as s, sys;" + code)
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command += self.command(*arguments)[1:]
        with subprocess.Popen(command, env=self.env | env, cwd=self.home, **pipes) as process:
            assert process.wait(300) == 0

    def run_plug_in(self, program, dump, **env):
        """As Gwyddion does: with no streams, and with the file held open."""
        code = f"held = open(sys.argv[-1], 'ab'); sys.exit(s.call(sys.argv[1:], {NO_STREAMS}))"
        self.launch(code, program, "run", "noninteractive", dump, **env)

    def register(self, key, name, value, bits):
        named = ["/v", name] if name else ["/ve"]
        self.run("reg", "add", key, *named, "/d", windows(value), "/f", f"/reg:{bits}")

    def close(self):
        subprocess.run(["wineserver", "--kill"], env=self.env)
        subprocess.run(["wineserver", "--wait"], env=self.env)
